"""Roof duality: fix every spin that the maximum flow in the implication network decides.

Proof. After the flow, the energy is a constant plus non-negative terms, one for each residual arc
that a state violates. The fixed values satisfy every term that mentions them, so imposing them on
a ground state gives a ground state. `implications.pyx` has the network, and the case of `strict`.

A component without frustration needs no flow: a state that satisfies every edge is a ground state.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.adjacency cimport Arc, Vertex
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport Graph, sign_of
from fasthare_ocean._engine.rules.flow.implications cimport Implications
from fasthare_ocean._engine.core.rule cimport SearchRule

cdef enum:
    SMALL_GRAPH = 256  # edges: the flow is tried without asking whether it can pay


cdef class Roof(SearchRule):
    cdef Implications network
    cdef vector[signed char] spins
    cdef vector[int] component
    cdef long long violated
    cdef double violated_weight

    def __init__(self, Graph graph, bint deep):
        self.network = Implications(graph)

    cdef int shortcut(self) except -1 nogil:
        """Fix whole components until one turns out frustrated, which most do at once."""
        cdef int start, v
        if self.graph.strict:
            return False
        self.spins.assign(self.graph.size, 0)
        for start in range(self.graph.anchor, -1, -1):
            if self.spins[start] == 0 and self.graph.vertices[start].degree:
                if not self.satisfy_edges(start, -1, 0, 0):
                    break
                for v in self.component:
                    spend(self.graph.clock, self.graph.vertices[v].degree)
                    self.graph.merge(self.graph.anchor, v, self.spins[v])
        return False

    cdef int search(self) except -1 nogil:
        cdef size_t variable
        if self.graph.vertices[self.graph.anchor].degree == 0 or not self.sweep_is_due():
            return False
        if not (self.deep or self.graph.edges <= SMALL_GRAPH or self.may_pay()):
            return False
        self.network.build()
        self.network.solve()
        for variable in range(self.network.spins.size()):
            if self.network.spins[variable]:
                self.graph.merge(
                    self.graph.anchor,
                    self.network.vertex_of[variable],
                    self.network.spins[variable],
                )
        return False

    cdef int may_pay(self) except -1 nogil:
        """Frustration uses up the flow that fields supply, so much more of it leaves nothing."""
        cdef int anchor = self.graph.anchor, start
        cdef double fields = self.graph.vertices[anchor].absolute_weight
        self.spins.assign(self.graph.size, 0)
        self.violated = 0
        self.violated_weight = 0
        for start in range(anchor):
            if self.spins[start] == 0 and self.graph.vertices[start].degree:
                if not self.satisfy_edges(start, anchor, self.graph.edges // 32, fields):
                    return False
        return True

    cdef int satisfy_edges(
        self, int start, int avoided, long long most, double most_weight
    ) except -1 nogil:
        """Set spins breadth first. Give up once the violated edges exceed both limits."""
        cdef size_t done = 0
        cdef int v, wanted
        cdef Vertex* vertex
        cdef Arc arc
        self.component.assign(1, start)
        self.spins[start] = 1
        while done < self.component.size():
            v = self.component[done]
            vertex = &self.graph.vertices[v]
            spend(self.graph.clock, vertex.degree)
            for arc in vertex.arcs[:vertex.degree]:
                wanted = self.spins[v] * sign_of(arc.weight)
                if self.spins[arc.to] == 0 and arc.to != avoided:
                    self.spins[arc.to] = wanted
                    self.component.push_back(arc.to)
                elif self.spins[arc.to] == -wanted and arc.to < v:
                    self.violated += 1
                    self.violated_weight += fabs(arc.weight)
            if self.violated > most and self.violated_weight > most_weight:
                return False
            done += 1
        return True
