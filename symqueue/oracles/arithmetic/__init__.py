"""The value of a tree at a point: in fractions, in balls, or as a series."""
