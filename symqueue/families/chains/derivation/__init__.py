"""`exact` and `numeric` answer the questions, `solution` chooses between them, and `argument` writes the steps."""
