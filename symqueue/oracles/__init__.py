"""What all oracles share. An oracle is the second road to a measure, so nothing here uses a derivation."""
