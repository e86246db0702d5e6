"""From steps to pages: the templates word them as blocks, and each format writes the blocks.

Lengths are added with `fsum`: `sum` rounds differently from Python 3.12 on, and a document must not change with that.
"""
