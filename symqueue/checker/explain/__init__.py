"""What the author is told: the likely slip, the right formula, and the reports."""
