from collections.abc import Sequence

import numpy as np

class Seating:
    def __init__(
        self,
        adjacency: tuple[np.ndarray, np.ndarray],
        contact: np.ndarray,
        seat: np.ndarray,
        seed: int,
    ) -> None: ...
    def anneal(self, moves: int, temperature: float) -> None: ...

class Ownership:
    def __init__(
        self,
        adjacency: tuple[np.ndarray, np.ndarray],
        couplers: np.ndarray,
        chains: Sequence[Sequence[int]],
        seed: int,
    ) -> None: ...
    def owners(self) -> np.ndarray: ...
    def lengths(self) -> np.ndarray: ...
    def trim(self) -> None: ...
    def anneal(self, moves: int, odds: np.ndarray) -> None: ...
