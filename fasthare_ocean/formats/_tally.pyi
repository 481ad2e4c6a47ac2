import numpy as np
from numpy.typing import NDArray

class Tally:
    variables: int
    entries: int
    listed: int
    widest: int
    full_rows: int
    def __init__(self, most_variables: int, most_columns: int) -> None: ...
    def add_indices(self, indices: NDArray[np.float64]) -> None: ...
    def add_rows(self, text: bytes, separator: bytes, skip_c_lines: bool) -> None: ...
