from fasthare_ocean._engine.core.graph import Graph

class Window:
    def __init__(self, graph: Graph) -> None: ...
