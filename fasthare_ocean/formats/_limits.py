"""The largest input that the readers take."""

MAX_BYTES = 2**30
MAX_VARIABLES = 5_000_000
MAX_ENTRIES = 50_000_000
MAX_MATRIX_SIDE = 10_000
