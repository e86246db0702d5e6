"""The sections of a derivation that come before and after its measures."""
