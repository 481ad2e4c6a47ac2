"""Constrained, discrete and higher-order models: an integer program first, and then a BQM."""
