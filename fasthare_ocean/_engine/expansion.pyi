import numpy as np

def expand(
    samples: np.ndarray,
    kept: np.ndarray,
    record: np.ndarray,
    linear: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    quadratic: np.ndarray,
    low: int,
    offset: float = 0,
) -> tuple[np.ndarray, np.ndarray]: ...
