"""The graph, its record and the scheduler. The local rules are compiled in, to be inlined."""
