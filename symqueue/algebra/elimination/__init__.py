"""Stationary distributions and passage times of a finite graph of rates.

`exact` works with rational functions, by `tearing` and `kernel`, and `product_form` finds the cases that need neither.
`reduction` works with balls of real numbers.
"""
