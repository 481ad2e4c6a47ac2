"""Exact enumeration in a small window around an edge."""
