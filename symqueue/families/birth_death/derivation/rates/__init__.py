"""What the rates alone give: their ranges, the product form, and the pictures."""
