import numpy as np

from fasthare_ocean._engine.core.clock import Clock

class Graph:
    left: int
    def __init__(
        self,
        fields: np.ndarray,
        rows: np.ndarray,
        columns: np.ndarray,
        couplings: np.ndarray,
        strict: bool,
        rounded: bool,
        clock: Clock,
    ) -> None: ...
    def allow_only(self, pairs: np.ndarray) -> None: ...
    def steps(self) -> np.ndarray: ...
    def remainder(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]: ...
