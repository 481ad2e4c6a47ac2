"""Grows a window: an interior X around a vertex, and the boundary of its outside neighbours.

A window proves most when it is compact and little weight crosses its boundary. So the next vertex
to join X is the one with the lowest (new boundary vertices) - 4 (share of its weight into X).
"""

from libc.math cimport INFINITY, fabs
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Vertex, spend

cdef enum:
    LARGEST_WINDOW = 32
    LARGEST_INTERIOR = 16


# An edge with at least one end in the interior, by places in `vertices`, with inner < outer.
cdef struct WindowEdge:
    int inner
    int outer
    double weight


cdef struct Member:
    int vertex
    bint may_join  # the interior
    int unseen  # its neighbours outside the window
    double share  # of its absolute weight that goes into the interior


cdef class Window:
    cdef Graph graph
    cdef int size
    cdef int interior
    cdef int[LARGEST_WINDOW] vertices  # the interior first
    cdef vector[WindowEdge] edges

    cdef Member[LARGEST_WINDOW] members
    cdef vector[signed char] place_of

    def __init__(self, Graph graph not None):
        self.graph = graph

    cdef int grow(self, int seed, int limit) except -1 nogil:
        """Grow to at most `limit` vertices in all. Return whether the interior has two or more."""
        cdef int place = 0
        if not 0 < self.graph.vertices[seed].degree < limit:
            return False
        self.place_of.resize(self.graph.size, -1)
        self.size = self.interior = 0
        add_to_boundary(self, seed, limit)
        while place >= 0:
            move_inside(self, place, limit)
            place = best_to_join(self, limit)
        if self.interior > 1:
            list_edges(self)
        for place in range(self.size):
            self.place_of[self.members[place].vertex] = -1
        spend(self.graph.clock, self.size * (8 + self.interior))
        return self.interior > 1


cdef int add_to_boundary(Window window, int v, int limit) except -1 nogil:
    cdef Vertex* vertex = &window.graph.vertices[v]
    cdef Member member = Member(v, vertex.degree < limit, vertex.degree, 0)
    cdef Member* other
    cdef Arc arc
    cdef int place
    if vertex.degree < 4 * limit:
        for arc in vertex.arcs[:vertex.degree]:
            place = window.place_of[arc.to]
            if place >= 0:
                member.unseen -= 1
                window.members[place].unseen -= 1
    else:
        for place in range(window.interior, window.size):
            other = &window.members[place]
            if other.may_join and window.graph.find(other.vertex, v) >= 0:
                other.unseen -= 1
    window.members[window.size] = member
    window.place_of[v] = window.size
    window.size += 1
    return 0


cdef int move_inside(Window window, int place, int limit) except -1 nogil:
    cdef Member member = window.members[place]
    cdef Vertex* vertex = &window.graph.vertices[member.vertex]
    cdef Arc arc
    window.members[place] = window.members[window.interior]
    window.place_of[window.members[place].vertex] = place
    window.members[window.interior] = member
    window.place_of[member.vertex] = window.interior
    window.interior += 1
    for arc in vertex.arcs[:vertex.degree]:
        if window.place_of[arc.to] < 0:
            add_to_boundary(window, arc.to, limit)
        window.members[window.place_of[arc.to]].share += (
            fabs(arc.weight) / window.graph.vertices[arc.to].absolute_weight
        )
    return 0


cdef int best_to_join(Window window, int limit) noexcept nogil:
    """A place on the boundary, or -1. One vertex always stays there, to hold the global flip."""
    cdef int best = -1, place
    cdef double lowest = INFINITY, cost
    cdef Member* member
    if window.interior == LARGEST_INTERIOR:
        return -1
    for place in range(window.interior, window.size):
        member = &window.members[place]
        if member.may_join and window.interior + 1 < window.size + member.unseen <= limit:
            cost = member.unseen - 4 * member.share
            if cost < lowest:
                best, lowest = place, cost
    return best


cdef int list_edges(Window window) except -1 nogil:
    cdef Vertex* vertex
    cdef Arc arc
    cdef int place
    window.edges.clear()
    for place in range(window.size):
        window.vertices[place] = window.members[place].vertex
    for place in range(window.interior):
        vertex = &window.graph.vertices[window.vertices[place]]
        for arc in vertex.arcs[:vertex.degree]:
            if window.place_of[arc.to] > place:
                window.edges.push_back(WindowEdge(place, window.place_of[arc.to], arc.weight))
    return 0
