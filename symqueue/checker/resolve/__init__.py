"""From the names in a claim to quantities."""
