"""Dynamic programming on narrow pieces."""
