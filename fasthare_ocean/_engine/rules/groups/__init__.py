"""Rules on the one-hot and at-most-one constraints that penalties stand for."""
