"""Puts a component to the search for states. Nothing is proved from them."""

cimport cython
from libc.stdint cimport int8_t, int64_t
from libcpp.vector cimport vector

from ..search.search cimport StateSearch
# from component: Component, CutEdge
# from component_rule: ComponentRule, ask_again, left_of_turn
# from findings: Findings, consider


@cython.final
cdef class IncumbentSearch(ComponentRule):
    """In the search's spins, +1 is on, and an energy is twice the component's plus `all_off`."""

    cdef StateSearch search
    cdef vector[int8_t] spins
    cdef double all_off
    cdef int64_t known  # the incumbent's energy, when the search last had it
    opens = True

    def __init__(self, Findings found):
        self.search = StateSearch(self.clock)

    cdef int examine(self, Component component) except -1 nogil:
        cdef vector[char] state = self.found.best
        cdef int u
        if self.spins.empty():
            self.load(component)
        try:
            if self.found.energy != self.known:
                for u in range(component.size):
                    self.spins[u] = 2 * state[u] - 1
                self.search.offer(self.spins.data())
            self.search.stop_at(2.0 * self.found.bound + self.all_off)
            self.search.run(max(left_of_turn(self), 1))
        finally:  # an interrupt must not lose what has been found
            for u in range(component.size):
                state[u] = self.search.best()[u] > 0
            consider(self.found, state.data())
        self.known = self.found.energy
        return ask_again(self, self.clock.work / 2)

    cdef int load(self, Component component) except -1 nogil:
        cdef vector[double] fields, couplings
        cdef vector[int] rows, columns
        cdef vector[CutEdge] edges
        cdef CutEdge edge
        component.cut_form(edges, self.clock)
        fields.resize(component.size)
        for edge in edges:
            self.all_off -= edge.weight
            if edge.v == component.size:
                fields[edge.u] = edge.weight
            else:
                rows.push_back(edge.u)
                columns.push_back(edge.v)
                couplings.push_back(-edge.weight)
        self.search.load(
            component.size, fields.data(),
            rows.size(), rows.data(), columns.data(), couplings.data(), component.size,
        )
        self.spins.resize(component.size)
        self.known = 1  # which no incumbent has
        with gil:
            self.found.note = self.search
        return 0
