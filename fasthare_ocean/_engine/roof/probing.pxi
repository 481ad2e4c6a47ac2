"""Roof duality twice, with one spin p set each way.

A spin that both runs fix is fixed if they agree, and merges with p if they do not.

Proof. Each run's values hold together in some best state with that value of p (under `strict`, in
all of them). The better of those two states is a ground state, and has every relation found.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..core.core cimport Graph, GraphRule, grant, spend, work_left
# from cut_network: CutNetwork
# from flow: Pipe
# from implications: Implications

cdef int64_t REWARD_PER_VERTEX = 50_000  # of work, for each that it removes


cdef class Probing(GraphRule):
    cdef Implications implications
    cdef CutNetwork network
    cdef vector[Pipe] pipes_before
    cdef vector[int64_t] supply_before
    cdef vector[signed char] spins_if_up
    cdef vector[int] probed_at  # by vertex: the size of the record at its last probe, plus one

    def __init__(self, Graph graph):
        self.implications = Implications(graph)
        self.network = self.implications.network

    cdef int apply(self) except -1 nogil:
        cdef int left = self.graph.left, variable
        cdef vector[int] order
        self.out_of_budget = work_left(self) <= 0
        if self.out_of_budget:
            return False
        self.implications.build()
        self.network.maximise()
        self.pipes_before = self.network.pipes
        self.supply_before = self.network.supply
        self.list_probes(order)
        for variable in order:
            self.out_of_budget = work_left(self) < 0
            if self.out_of_budget or self.probe(variable):
                break
        grant(&self.budget, REWARD_PER_VERTEX * (left - self.graph.left))
        return self.graph.left < left

    cdef int list_probes(self, vector[int]& order) except -1 nogil:
        """The variables not probed since the last step: longest ago first, then heaviest first."""
        cdef vector[pair[pair[int, double], int]] ranked
        cdef pair[pair[int, double], int] entry
        cdef int variable, v
        self.probed_at.resize(self.graph.size)
        for variable in range(<int>self.network.vertex_of.size()):
            v = self.network.vertex_of[variable]
            if <size_t>self.probed_at[v] <= self.graph.record.size():
                entry.first.first = self.probed_at[v]
                entry.first.second = -self.graph.vertices[v].absolute_weight
                entry.second = variable
                ranked.push_back(entry)
        spend(self.graph.clock, 16 * ranked.size())
        sort(ranked.begin(), ranked.end())
        for entry in ranked:
            order.push_back(entry.second)
        return 0

    cdef int probe(self, int variable) except -1 nogil:
        cdef int p = self.network.vertex_of[variable], if_up, if_down
        cdef size_t other
        cdef bint merged = False
        self.probed_at[p] = self.graph.record.size() + 1
        self.solve_with(variable, 1)
        self.spins_if_up.swap(self.implications.spins)
        self.solve_with(variable, -1)
        for other in range(self.implications.spins.size()):
            if_up, if_down = self.spins_if_up[other], self.implications.spins[other]
            if if_up and if_down:
                merged |= self.graph.merge(
                    self.graph.anchor if if_up == if_down else p,
                    self.network.vertex_of[other],
                    if_up,
                )
        return merged

    cdef int solve_with(self, int variable, int spin) except -1 nogil:
        spend(self.graph.clock, self.pipes_before.size() // 2 + self.supply_before.size())
        self.network.pipes = self.pipes_before
        self.network.supply = self.supply_before
        self.implications.assume(variable, spin)
        self.network.maximise()
        return self.implications.read_spins()
