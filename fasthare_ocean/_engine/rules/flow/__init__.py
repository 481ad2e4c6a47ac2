"""Roof duality and probing, by maximum flow."""
