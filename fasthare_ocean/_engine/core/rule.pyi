from fasthare_ocean._engine.core.graph import Graph

class Rule:
    removed: int
    seconds: float
    out_of_budget: bool
    def __init__(self, graph: Graph, deep: bool) -> None: ...
