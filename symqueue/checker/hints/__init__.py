"""What the headings, prose and directives suggest about the formulas among them."""
