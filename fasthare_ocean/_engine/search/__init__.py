"""Heuristics: they look for low states, and prove nothing."""
