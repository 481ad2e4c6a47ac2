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

from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, Findings, Qubo
from ..core.core cimport Clock, Graph, Sum, add, concede, spend, tie, tolerance, value_of
# from clique_cover: cover_with_cliques
# from partition: partition


cdef class Groups:
    cdef int find(self, Qubo qubo, Clock clock) except -1 nogil:
        cdef int u, v
        self.conflicts.assign(qubo.couplings.size(), False)
        self.parts.resize(qubo.size)
        for u in range(qubo.size):
            self.parts[u].push_back(u)
            self.part_of.push_back(u)
        for _ in range(2):
            if not add_conflicts(self, qubo, clock):
                break
            cover_with_cliques(qubo, clock, self.conflicts, self.cliques)
            partition(qubo, clock, self.conflicts, self.cliques, self.parts)
            for u in range(<int>self.parts.size()):
                for v in self.parts[u]:
                    self.part_of[v] = u
        return 0


cdef class GroupFinder(ComponentRule):
    """Leaves the groups as a note, for the rules that need them."""

    cdef Groups groups
    opens = True

    def __init__(self, Findings found):
        self.groups = Groups()

    cdef int examine(self, Component component) except -1 nogil:
        self.groups.find(component, self.clock)
        with gil:
            self.found.note = self.groups
        return 0


cdef inline bint is_within_tie(Graph graph, double margin, double magnitude) noexcept nogil:
    """Whether a sum of biases is positive, or ties. Under a huge weight a tie may be none."""
    if graph.strict or graph.epsilon * magnitude > graph.widest_tie:
        return margin > tolerance(graph, magnitude)
    return margin >= -tie(graph, magnitude)


cdef inline bint holds(Graph graph, double margin, double magnitude) noexcept nogil:
    """The same for a step, which books what it can lose."""
    return is_within_tie(graph, margin, magnitude) and concede(graph, max(-margin, 0.0))


cdef void* groups_of(ComponentRule rule) except NULL with gil:
    """The notes keep them alive."""
    return <void*>rule.found.notes[Groups]


cdef int add_conflicts(Groups groups, Qubo qubo, Clock clock) except -1 nogil:
    """Return how many are new."""
    cdef const int* first = qubo.first.data()
    cdef const int* neighbours = qubo.neighbours.data()
    cdef const double* couplings = qubo.couplings.data()
    cdef vector[double] lows, pulls
    cdef Sum low
    cdef int u, v, i, before = groups.conflict_count
    pulls.resize(groups.parts.size())
    for u in range(qubo.size):
        spend(clock, 4 + 4 * (first[u + 1] - first[u]))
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
                is_within_tie(qubo.graph, couplings[i] + lows[u], qubo.magnitudes[u])
                or is_within_tie(qubo.graph, couplings[i] + lows[v], qubo.magnitudes[v])
            ):
                groups.conflicts[i] = True
            groups.conflict_count += groups.conflicts[i] * (u < v)
    return groups.conflict_count - before
