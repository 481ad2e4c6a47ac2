import numpy as np

from fasthare_ocean._engine.core.core import Graph

class ComponentRule: ...
class IncumbentSearch(ComponentRule): ...

class Components:
    def lower_bounds(self) -> list[tuple[int, np.ndarray, float]]: ...
    def incumbent(self) -> np.ndarray | None: ...

class Ladder:
    components: Components
    def __init__(
        self,
        graph: Graph,
        size: tuple[int, int],
        kinds: dict[type, float],
        limits: dict,
        effort: float,
        starts: np.ndarray | None,
    ) -> None: ...
    def climb(self, rung: float) -> bool: ...
    def account(self, number: int) -> tuple[int, float, bool]: ...
