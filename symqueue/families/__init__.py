"""One package for each family of models: its files, its derivation and its oracle. `registry.py` lists them."""
