"""Model files that are text."""
