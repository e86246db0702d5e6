"""From the text of a file to chains of formulas, as trees of the names that the author wrote."""
