"""Queues with one state variable: from the rates to the measures, one file for each argument."""
