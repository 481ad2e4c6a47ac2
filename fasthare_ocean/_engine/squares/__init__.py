"""Linear constraints recovered from their squared penalties: an integer program."""
