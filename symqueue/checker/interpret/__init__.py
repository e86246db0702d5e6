"""What each link is: a definition, a condition or a claim; and the verdict on each claim."""
