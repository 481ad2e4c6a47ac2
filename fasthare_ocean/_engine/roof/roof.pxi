"""Roof duality: fix every spin that the maximum flow in the implication network decides.

Proof. After the flow, the energy is a constant plus non-negative terms, one for each residual arc
that a state violates. The fixed values satisfy every term that mentions them, so imposing them on
a ground state gives a ground state. `implications.pxi` has the network, and the case of `strict`.

A ferromagnet is a component in which some state satisfies every coupler. Its ground states are the
minimum cuts of half of that network, so it is solved whole, before any other rule has run.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, GraphRule, Vertex, sign_of, spend
# from cut_network: CutNetwork
# from flow: on_source_side
# from implications: Implications

cdef enum:
    SMALL_GRAPH = 256  # edges: the flow is tried without asking whether it can pay


cdef class Roof(GraphRule):
    cdef Implications implications
    cdef CutNetwork network
    cdef vector[signed char] spins
    cdef vector[int] component
    cdef size_t inner_arcs  # of `component`
    cdef long long violated
    cdef double violated_weight

    def __init__(self, Graph graph):
        self.implications = Implications(graph)
        self.network = self.implications.network

    cdef int shortcut(self) except -1 nogil:
        """Solve ferromagnets until a component turns out frustrated, which most do at once."""
        cdef vector[int]* members = &self.network.vertex_of
        cdef bint has_fields = self.graph.vertices[self.graph.anchor].degree
        cdef vector[char] chosen
        cdef int start, node, v
        if self.graph.strict:
            return False
        self.spins.assign(self.graph.size, 0)
        chosen.resize(self.graph.size)
        for start in range(self.graph.anchor):
            if self.spins[start] == 0 and self.graph.vertices[start].degree:
                if not self.satisfy_couplers(start, 0, 0):
                    break
                # The local rules take a tree apart faster than a flow would.
                if not has_fields or self.inner_arcs >= 2 * self.component.size():
                    for v in self.component:
                        chosen[v] = True
        for v in range(self.graph.anchor):
            if chosen[v]:
                members.push_back(v)
        if members.empty():
            return False
        if has_fields:
            self.network.build(self.spins.data())
            self.network.maximise_exactly()
            for node in range(<int>members.size()):
                if not on_source_side(self.network, node):
                    self.spins[members[0][node]] *= -1
        self.graph.fix_components(members[0], self.spins.data())
        return False

    cdef int apply(self) except -1 nogil:
        cdef size_t variable
        if self.graph.vertices[self.graph.anchor].degree == 0 or not self.sweep_is_due():
            return False
        if not (self.thorough or self.graph.edges <= SMALL_GRAPH or self.may_pay()):
            return False
        self.implications.build()
        if self.graph.strict:  # its margin is wider than what the leading bits leave out
            self.network.maximise()
        else:
            self.network.maximise_exactly()
        self.implications.read_spins()
        for variable in range(self.implications.spins.size()):
            if self.implications.spins[variable]:
                self.graph.merge(
                    self.graph.anchor,
                    self.network.vertex_of[variable],
                    self.implications.spins[variable],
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
                if not self.satisfy_couplers(start, self.graph.edges // 32, fields):
                    return False
        return True

    cdef int satisfy_couplers(self, int start, long long most, double most_weight) except -1 nogil:
        """Set spins breadth first. Give up once the violated edges exceed both limits."""
        cdef size_t done = 0
        cdef int v, wanted
        cdef Vertex* vertex
        cdef Arc arc
        self.component.assign(1, start)
        self.spins[start] = 1
        self.inner_arcs = 0
        while done < self.component.size():
            v = self.component[done]
            vertex = &self.graph.vertices[v]
            spend(self.graph.clock, vertex.degree)
            for arc in vertex.arcs[:vertex.degree]:
                if arc.to == self.graph.anchor:
                    continue
                self.inner_arcs += 1
                wanted = self.spins[v] * sign_of(arc.weight)
                if self.spins[arc.to] == 0:
                    self.spins[arc.to] = wanted
                    self.component.push_back(arc.to)
                elif self.spins[arc.to] == -wanted and arc.to < v:
                    self.violated += 1
                    self.violated_weight += fabs(arc.weight)
            if self.violated > most and self.violated_weight > most_weight:
                return False
            done += 1
        return True
