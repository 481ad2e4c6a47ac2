"""Recovers the at-most-one constraints of a model from its biases alone.

Let low_u be c_u plus the least that its neighbours can add. If q_uv > 0 and q_uv + low_u >= 0, then
u and v *conflict*. A *group* is a clique of conflicts. Some ground state has no conflicting pair
on, and under `strict`, which needs >, every ground state. A penalty too weak to hold gives no
conflict.

Proof. In a state with both on, turning u off changes the energy by at most -(q_uv + low_u). So
turning variables off makes any state free of conflicts at no cost.

A second round counts only one neighbour of each group in low_u, which is right for a state that
the first round has been through. Turning variables off for good leaves all conflicts valid; any
other change to the graph does not.
"""

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.sums cimport Sum, add, value_of
from fasthare_ocean._engine.rules.groups.cliques cimport cover_with_cliques
from fasthare_ocean._engine.rules.groups.partition cimport partition


cdef class Groups:
    @staticmethod
    def of_graph(Graph graph not None):
        """For tests: the cliques and the parts of a graph that has taken no step."""
        cdef vector[int] vertices = range(graph.anchor), place_of = range(graph.size)
        cdef Qubo qubo = Qubo(graph)
        cdef Groups groups = Groups()
        qubo.take(vertices, place_of)
        groups.find(qubo)
        return groups.cliques, groups.parts

    cdef int find(self, Qubo qubo) except -1 nogil:
        cdef int u, v
        self.conflicts.assign(qubo.couplings.size(), False)
        self.parts.resize(qubo.size)
        for u in range(qubo.size):
            self.parts[u].push_back(u)
            self.part_of.push_back(u)
        for _ in range(2):
            if not add_conflicts(self, qubo):
                break
            cover_with_cliques(qubo, self.conflicts, self.cliques)
            partition(qubo, self.conflicts, self.cliques, self.parts)
            for u in range(<int>self.parts.size()):
                for v in self.parts[u]:
                    self.part_of[v] = u
        return 0


cdef void* groups_of(Piece piece) except NULL nogil:
    """The groups of a piece, found once. The piece keeps them alive."""
    if piece.groups is None:
        with gil:
            piece.groups = Groups()
        (<Groups>piece.groups).find(piece)
    return <void*>piece.groups


cdef int add_conflicts(Groups groups, Qubo qubo) except -1 nogil:
    """Return how many are new."""
    cdef const int* first = qubo.first.data()
    cdef const int* neighbours = qubo.neighbours.data()
    cdef const double* couplings = qubo.couplings.data()
    cdef vector[double] lows, pulls
    cdef Sum low
    cdef int u, v, i, before = groups.conflict_count
    pulls.resize(groups.parts.size())
    for u in range(qubo.size):
        spend(qubo.graph.clock, 4 + 4 * (first[u + 1] - first[u]))
        low = Sum(qubo.biases[u], 0)
        for i in range(first[u], first[u + 1]):
            v = groups.part_of[neighbours[i]]
            pulls[v] = min(pulls[v], couplings[i])
        for i in range(first[u], first[u + 1]):
            v = groups.part_of[neighbours[i]]
            if pulls[v]:
                add(&low, pulls[v])
                pulls[v] = 0
        lows.push_back(value_of(low))
    groups.conflict_count = 0
    for u in range(qubo.size):
        for i in range(first[u], first[u + 1]):
            v = neighbours[i]
            if couplings[i] > 0 and (
                holds(qubo.graph, couplings[i] + lows[u], qubo.magnitudes[u])
                or holds(qubo.graph, couplings[i] + lows[v], qubo.magnitudes[v])
            ):
                groups.conflicts[i] = True
            groups.conflict_count += groups.conflicts[i] * (u < v)
    return groups.conflict_count - before
