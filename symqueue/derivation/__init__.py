"""From a model to its steps, and the results read off them. One file holds one argument."""
