"""From the rates to the measures, step by step. `solver.py` is the way in."""
