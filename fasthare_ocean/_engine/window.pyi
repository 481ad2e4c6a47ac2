from fasthare_ocean._engine.graph import Graph

class Window:
    def __init__(self, graph: Graph) -> None: ...
