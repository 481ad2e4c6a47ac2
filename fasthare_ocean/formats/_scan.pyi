import numpy as np
from numpy.typing import NDArray

POINT: int
COMMA: int
GROUPED: int

def scan(
    text: bytes, separator: bytes, skip_c_lines: bool
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64], NDArray[np.uint8]]: ...
def split(text: bytes, offset: int, separator: bytes, count: int) -> list[str]: ...
