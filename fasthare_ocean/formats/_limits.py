"""The largest input that the readers take."""

MAX_BYTES = 2**30
MAX_VARIABLES = 5_000_000
MAX_ENTRIES = 50_000_000
MAX_MATRIX_SIDE = 10_000
MAX_LINE_BYTES = 2**24  # of a table
# LP files and printed dicts are parsed token by token, at many times the cost of a table.
MAX_EXPRESSION_BYTES = 2**26
# xz unpacks so slowly that the other limits would be found too late in a larger file.
MAX_XZ_BYTES = 2**26
MAX_XZ_MEMORY = 2**28
