"""A section as a whole: the readings and the model that fit it best, and the verdicts that its links bear out."""
