import numpy as np

def absolute_sum(linear: np.ndarray, quadratic: np.ndarray) -> float: ...
def largest(linear: np.ndarray, quadratic: np.ndarray) -> float: ...
def substitute(
    linear: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    quadratic: np.ndarray,
    scale: float,
    shift: float,
) -> tuple[np.ndarray, np.ndarray]: ...
