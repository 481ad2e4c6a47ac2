"""Guesses from a sample of vertices whether a large graph has groups, before it is copied.

A wrong guess costs time or removals, never the optimum.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Vertex, count_work

cdef enum:
    SAMPLE = 128
    MOST_PARTNERS = 16


cdef int hint_of(Graph graph) except -1 nogil:
    cdef int seen = 0, in_conflict = 0, in_group = 0, v = 0
    cdef vector[int] partners
    while v < graph.anchor and seen < SAMPLE:
        find_partners(graph, &graph.vertices[v], partners)
        seen += graph.vertices[v].degree > 0
        in_conflict += partners.size() >= 2
        in_group += any_are_coupled(graph, partners)
        v += graph.anchor // (8 * SAMPLE) + 1
    if 4 * in_group > 3 * seen:
        return MOSTLY_GROUPS
    return SOME_CONFLICTS if 4 * in_conflict > seen else FEW_CONFLICTS


cdef int find_partners(Graph graph, Vertex* vertex, vector[int]& partners) except -1 nogil:
    """The first few neighbours whose edges are heavy enough to be conflicts."""
    cdef double field = 0
    cdef Arc arc
    count_work(graph.clock, 2 * vertex.degree)
    for arc in vertex.arcs[:vertex.degree]:
        field += fabs(arc.weight) if arc.to == graph.anchor else 0
    partners.clear()
    for arc in vertex.arcs[:vertex.degree]:
        if arc.to != graph.anchor and partners.size() < MOST_PARTNERS:
            if 2.001 * (field + fabs(arc.weight)) >= vertex.absolute_weight:
                partners.push_back(arc.to)
    return 0


cdef bint any_are_coupled(Graph graph, vector[int]& vertices) noexcept nogil:
    cdef size_t i, j
    for i in range(vertices.size()):
        for j in range(i):
            if graph.weight(vertices[i], vertices[j]):
                return True
    return False
