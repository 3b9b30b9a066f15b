"""Following a structure through its stages, one balanced state after another."""
