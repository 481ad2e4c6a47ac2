from fasthare_ocean._engine.graph import Graph
from fasthare_ocean._engine.rule import Rule

class Scheduler:
    def __init__(
        self, graph: Graph, first: list[Rule], later: list[Rule], alpha: float
    ) -> None: ...
    def run(self) -> None: ...
