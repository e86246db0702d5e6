"""Finite Markov chains.

`questions` says what can be asked, `exact` and `numeric` answer it, and `solver` chooses between them.
`argument` writes the answers out as steps.
"""
