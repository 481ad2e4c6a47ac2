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
) -> tuple[np.ndarray, np.ndarray]: ...
