from fasthare_ocean._engine.graph import Graph

class Rule:
    removed: int
    def __init__(self, graph: Graph, deep: bool) -> None: ...
