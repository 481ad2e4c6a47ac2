"""The components of the graph as it shrinks, and what is known of the whole from them."""

import numpy as np

cimport cython
from cpython.ref cimport PyObject
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Vertex, is_left, spend
# from component: Component

cdef enum:
    UNSEEN = 0
    SEEN = 1
    TOO_LARGE = 2


@cython.final
cdef class Components:
    cdef Graph graph
    cdef list items  # keeps alive what `listed` points to
    cdef vector[PyObject*] listed
    cdef int left, steps  # when they were listed; `left` is -1 until that is done
    cdef bint complete  # whether none was too large
    cdef vector[int] number_of  # by vertex: its place in the last list that had it
    cdef vector[signed char] spins  # by vertex, of the last incumbent; or 0
    cdef list floors  # of earlier lists

    cdef vector[signed char] starts  # rows of spins by vertex, from the caller

    def __init__(self, Graph graph not None, starts):
        self.graph = graph
        if starts is not None:
            self.starts = starts.ravel()
        self.left = -1
        self.items = []
        self.floors = []

    cdef int refresh(self, int largest) except -1 nogil:
        """List those of up to `largest` variables, keeping the ones that have not changed."""
        cdef vector[vector[int]] members
        cdef vector[int] place_of
        cdef size_t i
        cdef bint complete = find_components(self.graph, largest, members)
        if not members.empty():
            place_of.resize(self.graph.size)
            self.number_of.resize(self.graph.size, -1)
            self.spins.resize(self.graph.size)
        self.note_incumbents()
        with gil:
            self.renew(members)
        for i in range(members.size()):
            if not (<Component>self.listed[i]).is_prepared:
                (<Component>self.listed[i]).take(members[i], place_of)
                (<Component>self.listed[i]).prepare()
                self.inherit_incumbent(<Component>self.listed[i])
        self.left, self.steps, self.complete = self.graph.left, self.graph.record.size(), complete
        return 0

    cdef int renew(self, vector[vector[int]]& members) except -1:
        cdef Component parent, component
        cdef list before = self.items
        cdef size_t i
        cdef int v
        self.floors += self.floor()
        self.items, self.left = [], -1
        self.listed.clear()
        for i in range(members.size()):
            v = self.number_of[members[i][0]]
            parent = before[v] if v >= 0 else None
            component = parent
            if parent is None or not parent.is_current():
                component = Component(self.graph)
                if parent is not None and 8 * members[i].size() > 7 * <size_t>parent.size:
                    # Starting again on a little less gains too little to be done at once.
                    component.spent = parent.spent
                    component.spent_on_incumbent = parent.spent_on_incumbent / 2
            self.items.append(component)
            self.listed.push_back(<PyObject*>component)
        for component in before:
            for v in component.vertices:
                self.number_of[v] = -1
        for i in range(members.size()):
            for v in members[i]:
                self.number_of[v] = i
        return 0

    cdef void note_incumbents(self) noexcept nogil:
        cdef PyObject* component
        for component in self.listed:
            if self.left >= 0:
                write_spins(<Component>component, self.spins.data())

    cdef int inherit_incumbent(self, Component component) except -1 nogil:
        cdef vector[char] state
        cdef size_t row
        cdef int u
        for u in range(component.size):
            state.push_back(self.spins[component.vertices[u]] == -component.off[u])
        component.offer(state.data())
        for row in range(2 * self.starts.size() // self.graph.anchor):
            for u in range(component.size):  # `pin` may have kept the mirror image
                state[u] = self.starts[row // 2 * self.graph.anchor + component.vertices[u]] == (
                    component.off[u] if row % 2 else -component.off[u]
                )
            component.offer(state.data())
        return 0

    cdef list floor(self):
        """The fields of a `LowerBound` for the present list, if that has a bound on the whole graph."""
        cdef Component component
        cdef double depth = 0
        cdef bint bounded = False
        cdef int u
        if self.left < 0 or not self.complete:
            return []
        for component in self.items:
            bounded |= component.bounded
            depth += 2 * component.depth()
        if not bounded:
            return []
        all_off = bytearray(self.graph.anchor)
        for component in self.items:
            for u in range(component.size):
                all_off[component.vertices[u]] = component.off[u] & 255
        return [(self.steps, np.frombuffer(all_off, np.int8), depth)]

    def lower_bounds(self):
        """The fields of a `LowerBound`, for each time that the whole graph had a bound."""
        return self.floors + self.floor()

    def incumbent(self):
        """A spin for each variable, or None unless every one that is left has been searched."""
        cdef int v
        self.note_incumbents()
        for v in range(self.graph.anchor):
            if is_left(self.graph, v) and (self.spins.empty() or not self.spins[v]):
                return None
        return np.frombuffer((<char*>self.spins.data())[:self.graph.anchor], np.int8)


cdef void write_spins(Component component, signed char* spins) noexcept nogil:
    cdef int u
    for u in range(component.size):
        spins[component.vertices[u]] = -component.off[u] if component.best[u] else component.off[u]


cdef int find_components(
    Graph graph, size_t largest, vector[vector[int]]& components
) except -1 nogil:
    """List those that are small enough, and return whether all are.

    A walk ends as soon as it meets a large one, so most of that is not read.
    """
    cdef size_t done
    cdef vector[char] marks
    cdef vector[int] found
    cdef bint fits, complete = True
    cdef Vertex* vertex
    cdef Arc arc
    cdef int start, v
    marks.resize(graph.size)
    marks[graph.anchor] = SEEN
    for start in range(graph.anchor):
        if marks[start] or not is_left(graph, start):
            continue
        found.assign(1, start)
        marks[start], fits, done = SEEN, True, 0
        while fits and done < found.size():
            vertex = &graph.vertices[found[done]]
            spend(graph.clock, vertex.degree)
            for arc in vertex.arcs[:vertex.degree]:
                fits &= marks[arc.to] != TOO_LARGE
                if marks[arc.to] == UNSEEN:
                    marks[arc.to] = SEEN
                    found.push_back(arc.to)
            fits &= found.size() <= largest
            done += 1
        if fits:
            sort(found.begin(), found.end())
            components.push_back(found)
        else:
            complete = False
            for v in found:
                marks[v] = TOO_LARGE
    return complete
