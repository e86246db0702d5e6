"""Whether a relation holds, by exact or ball arithmetic on the rates of the model."""
