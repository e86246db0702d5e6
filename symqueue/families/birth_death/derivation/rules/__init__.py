"""The rule that derives each measure, and the lines that rules share."""
