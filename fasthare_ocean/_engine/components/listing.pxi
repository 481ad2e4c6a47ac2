"""The components of the graph as it shrinks, and what is known of the whole from them."""

import numpy as np

cimport cython
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Vertex, guarded, is_left, spend
# from component: Component
# from findings: Findings

cdef enum:
    UNSEEN = 0
    SEEN = 1
    TOO_LARGE = 2


@cython.final
@cython.no_gc
cdef class Entry:
    """A component, what is known of it, and by rule the accounts of its turns."""

    cdef Component component
    cdef Findings found
    cdef list rules  # each None until its first turn
    cdef vector[double] spent, work_needed
    cdef double spent_when_lowered  # by the first rule, the search, when the incumbent last fell
    cdef bint has_news, has_changed


@cython.final
cdef class Components:
    cdef Graph graph
    cdef list entries
    cdef int left, steps  # when they were listed; `left` is -1 until that is done
    cdef bint complete  # whether none was too large
    cdef vector[int] number_of  # by vertex: its place in the last list that had it
    cdef vector[signed char] spins  # by vertex, of the last incumbent; or 0
    cdef vector[signed char] starts  # rows of spins by vertex, from the caller
    cdef list earlier_bounds
    cdef vector[vector[int]] members  # of each component
    cdef vector[int] place_of
    cdef Entry newest

    def __init__(self, Graph graph not None, starts):
        self.graph, self.left, self.entries, self.earlier_bounds = graph, -1, [], []
        if starts is not None:
            self.starts = starts.ravel()

    cdef int refresh(self, int largest) except -1:
        """List those of up to `largest` variables, keeping the ones that have not changed."""
        cdef vector[vector[int]]* members = &self.members
        cdef list before = self.entries
        cdef Entry entry, parent
        cdef bint complete
        cdef size_t i
        cdef int v
        with nogil:
            complete = guarded(find_components, <void*>self, largest)
        if not members.empty():
            self.place_of.resize(self.graph.size)
            self.number_of.resize(self.graph.size, -1)
            self.spins.resize(self.graph.size)
        self.note_incumbents()
        self.earlier_bounds += self.lower_bound()
        self.entries, self.left = [], -1
        for i in range(members.size()):
            spend(self.graph.clock, 1000)
            v = self.number_of[members[0][i][0]]
            entry = parent = before[v] if v >= 0 else None
            if parent is None or parent.has_changed or not parent.component.is_current():
                entry = self.newest = Entry()
                entry.component = Component(self.graph)
                entry.found = Findings(entry.component, self.graph.clock)
                with nogil:
                    guarded(fill_newest, <void*>self, i)
                if parent is not None and 8 * entry.component.size > 7 * parent.component.size:
                    entry.spent = parent.spent  # starting again on a little less gains little
            self.entries.append(entry)
        self.number_of.assign(self.number_of.size(), -1)
        for i in range(members.size()):
            for v in members[0][i]:
                self.number_of[v] = i
        self.left, self.steps, self.complete = self.graph.left, self.graph.record.size(), complete
        return 0

    cdef int fill_newest(self, int number) except -1 nogil:
        cdef size_t size = self.graph.anchor, row
        self.newest.component.take(self.members[number], self.place_of)
        self.newest.component.prepare()
        self.newest.found.start()
        offer_spins(self.newest.found, self.spins.data(), 1)
        for row in range(2 * self.starts.size() // size):  # `pin` may have kept the mirror image
            offer_spins(self.newest.found, &self.starts[row // 2 * size], 1 if row % 2 else -1)
        return 0

    cdef void note_incumbents(self) noexcept:
        cdef Entry entry
        cdef int u
        for entry in self.entries if self.left >= 0 else []:
            for u in range(entry.component.size):
                self.spins[entry.component.vertices[u]] = (
                    entry.component.off[u] * (1 - 2 * entry.found.best[u])
                )

    cdef list lower_bound(self):
        """The fields of a `LowerBound` for the present list, if that has the whole graph."""
        cdef Entry entry
        cdef double depth = 0
        cdef int u
        if self.left < 0 or not self.complete:
            return []
        all_off = bytearray(self.graph.anchor)
        for entry in self.entries:
            depth += 2 * entry.component.unit * (
                entry.component.noise - min(entry.found.bound, entry.found.energy)
            )
            for u in range(entry.component.size):
                all_off[entry.component.vertices[u]] = entry.component.off[u] & 255
        return [(self.steps, np.frombuffer(all_off, np.int8), depth)]

    def lower_bounds(self):
        """The fields of a `LowerBound`, for each time that the whole graph was listed."""
        return self.earlier_bounds + self.lower_bound()

    def incumbent(self):
        """A spin for each variable, or None unless every one that is left has been searched."""
        cdef int v
        self.note_incumbents()
        for v in range(self.graph.anchor):
            if is_left(self.graph, v) and (self.spins.empty() or not self.spins[v]):
                return None
        return np.frombuffer((<char*>self.spins.data())[:self.graph.anchor], np.int8)


cdef int offer_spins(Findings found, const signed char* spins, int sign) except -1 nogil:
    cdef vector[char] state
    cdef int u
    for u in range(found.component.size):
        state.push_back(sign * spins[found.component.vertices[u]] == -found.component.off[u])
    return found.offer(state.data())


cdef int fill_newest(void* components, int number) except -1 nogil:
    return (<Components>components).fill_newest(number)


cdef int find_components(void* components, int largest) except -1 nogil:
    return walk((<Components>components).graph, largest, (<Components>components).members)


cdef int walk(Graph graph, size_t largest, vector[vector[int]]& components) except -1 nogil:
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
    components.clear()
    marks.resize(graph.size)
    marks[graph.anchor] = SEEN
    for start in range(graph.anchor):
        if marks[start] or not is_left(graph, start):
            continue
        found.assign(1, start)
        marks[start], fits, done = SEEN, True, 0
        while fits and done < found.size():
            vertex = &graph.vertices[found[done]]
            spend(graph.clock, 4 + vertex.degree)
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
