"""What the names stand for, and which model, definitions and conditions are in force."""
