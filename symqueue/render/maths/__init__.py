"""Formulas in LaTeX: their structure, their size, their line breaks and their plain-text form."""
