"""From steps to pages: the templates word them as blocks, and each format writes the blocks."""
