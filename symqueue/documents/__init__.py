"""What users ask for: solutions, derivations, sheets and whole courses."""
