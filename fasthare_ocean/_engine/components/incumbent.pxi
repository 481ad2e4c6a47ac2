"""Puts a component to the polishing search. Nothing is proved from its states."""

cimport cython
from libc.stdint cimport int8_t, int64_t
from libcpp.vector cimport vector

from ..search.search cimport StateSearch
# from component: Component

cdef int64_t PASSES_NEAR_A_SUGGESTION = 12


@cython.final
cdef class IncumbentSearch(StateSearch):
    """In its spins, +1 is on, and an energy is twice the component's plus `all_off`."""

    cdef vector[int8_t] spins
    cdef vector[char] state
    cdef double all_off
    cdef int64_t known  # the component's energy, when the search last had its best state

    cdef int improve(self, Component component, int64_t work) except -1 nogil:
        self.catch_up(component)
        self.stop_at(2.0 * component.bound + self.all_off)
        self.run(work)
        return self.hand_back(component)

    cdef int start_from(self, Component component, const char* state) except -1 nogil:
        self.catch_up(component)
        self.take(state, PASSES_NEAR_A_SUGGESTION * self.pass_work())
        return self.hand_back(component)

    cdef int catch_up(self, Component component) except -1 nogil:
        if self.spins.empty():
            self.convert(component)
        elif component.energy == self.known:
            return 0
        return self.take(component.best.data(), 0)

    cdef int convert(self, Component component) except -1 nogil:
        cdef vector[double] fields, couplings
        cdef vector[int] rows, columns
        cdef int64_t field
        cdef int u, i
        for u in range(component.size):
            field = component.linear[u]
            for i in range(component.first[u], component.first[u + 1]):
                field += component.quadratic[i] // 2
                if component.neighbours[i] < u:
                    rows.push_back(u)
                    columns.push_back(component.neighbours[i])
                    couplings.push_back(component.quadratic[i] // 2)
                    self.all_off += couplings.back()
            fields.push_back(field)
            self.all_off -= field
        self.spins.resize(component.size)
        self.state.resize(component.size)
        return self.load(
            component.size, fields.data(),
            rows.size(), rows.data(), columns.data(), couplings.data(), component.size,
        )

    cdef int take(self, const char* state, int64_t work) except -1 nogil:
        cdef size_t u
        for u in range(self.spins.size()):
            self.spins[u] = 2 * state[u] - 1
        return self.offer(self.spins.data(), work)

    cdef int hand_back(self, Component component) except -1 nogil:
        cdef const int8_t* best = self.best()
        cdef int u
        for u in range(component.size):
            self.state[u] = best[u] > 0
        component.offer(self.state.data())
        self.known = component.energy
        return 0
