"""Finite Markov chains: what can be asked (`questions`), the answers (`exact`, `numeric`), and their steps."""
