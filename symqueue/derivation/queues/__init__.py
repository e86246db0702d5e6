"""Queues with one state variable: from the rates to the measures. `solver.py` is the way in."""
