"""Roof duality by maximum flow, and probing with it."""
