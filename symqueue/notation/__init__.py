"""Text to expression, expression to LaTeX, and the names of quantities."""
