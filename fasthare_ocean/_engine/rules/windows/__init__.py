"""Enumeration of small windows."""
