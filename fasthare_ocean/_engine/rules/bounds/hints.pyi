"""Nothing here is used from Python."""
