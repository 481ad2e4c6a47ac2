import numpy as np

from fasthare_ocean._engine.core.graph import Graph
from fasthare_ocean._engine.core.rule import Rule

class Survey:
    incumbent_reads: float
    def __init__(self, graph: Graph, deep: bool) -> None: ...
    def lower_bounds(self) -> list[tuple[int, np.ndarray, float, float]]: ...

class PieceRule(Rule):
    def join(self, survey: Survey) -> None: ...
