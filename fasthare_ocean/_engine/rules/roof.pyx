"""Roof duality: fix every spin that the maximum flow in the implication network decides.

Proof. After the flow, the energy is a constant plus non-negative terms, one for each residual arc
that a state violates. The fixed values satisfy every term that mentions them, so imposing them on
a ground state gives a ground state. `implications.pyx` has the network, and the case of `strict`.
"""

from fasthare_ocean._engine.graph cimport Graph
from fasthare_ocean._engine.implications cimport Implications
from fasthare_ocean._engine.rule cimport SearchRule


cdef class Roof(SearchRule):
    cdef Implications network

    def __init__(self, Graph graph, bint deep):
        self.network = Implications(graph)

    cdef int search(self) except -1 nogil:
        cdef size_t variable
        if self.graph.vertices[self.graph.anchor].degree == 0 or not self.sweep_is_due():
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
