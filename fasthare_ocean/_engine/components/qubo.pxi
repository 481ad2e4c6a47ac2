"""A copy of some components of the graph, in 0/1 variables.

Its energy, sum c_u x_u + sum q_uv x_u x_v, is the weight that a state cuts: half the graph's energy
and a constant. Either spin of a vertex may stand for 0. The one that its field favours does, since
a penalty pushes each of its variables towards "off" whatever vartype or signs the user wrote it in.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Sum, Vertex, add, is_left, sign_of, spend, value_of


cdef class Qubo:
    def __init__(self, Graph graph not None):
        self.graph = graph

    cdef int take(self, vector[int]& vertices, vector[int]& place_of) except -1 nogil:
        """Copy whole components, once. `place_of` is scratch space for each vertex of the graph."""
        cdef Vertex* vertex
        cdef Arc arc
        cdef Sum bias
        cdef double weight
        cdef int u
        cdef size_t arcs = 0
        self.vertices = vertices
        self.size = vertices.size()
        for u in range(self.size):
            place_of[vertices[u]] = u
            arcs += self.graph.vertices[vertices[u]].degree
        orient(self, place_of)
        self.neighbours.reserve(arcs)
        self.couplings.reserve(arcs)
        self.first.push_back(0)
        for u in range(self.size):
            vertex = &self.graph.vertices[vertices[u]]
            spend(self.graph.clock, 8 + 3 * vertex.degree)
            bias = Sum(self.fields[u], 0)
            for arc in vertex.arcs[:vertex.degree]:
                if arc.to != self.graph.anchor:
                    weight = arc.weight * self.off[u] * self.off[place_of[arc.to]]
                    add(&bias, weight)
                    self.neighbours.push_back(place_of[arc.to])
                    self.couplings.push_back(-2 * weight)
            self.first.push_back(self.neighbours.size())
            self.biases.push_back(value_of(bias))
            self.magnitudes.push_back(vertex.absolute_weight)
        return 0

    cdef int take_all(self) except -1 nogil:
        cdef vector[int] vertices, place_of
        cdef int v
        for v in range(self.graph.anchor):
            if is_left(self.graph, v):
                vertices.push_back(v)
        place_of.resize(self.graph.size)
        return self.take(vertices, place_of)

    cdef bint is_current(self) noexcept nogil:
        """Whether the graph still has these vertices, with these edges."""
        cdef Vertex* vertex
        cdef Arc arc
        cdef int u, v, i = 0
        for u in range(self.size):
            vertex = &self.graph.vertices[self.vertices[u]]
            if not is_left(self.graph, self.vertices[u]):
                return False
            if vertex.degree != self.first[u + 1] - i + (self.fields[u] != 0):
                return False
            for arc in vertex.arcs[:vertex.degree]:
                if arc.to == self.graph.anchor:
                    if arc.weight * self.off[u] != self.fields[u]:
                        return False
                    continue
                if i == self.first[u + 1]:
                    return False
                v = self.neighbours[i]
                if self.vertices[v] != arc.to:
                    return False
                if self.couplings[i] != -2 * arc.weight * self.off[u] * self.off[v]:
                    return False
                i += 1
        return True

    cdef int merge(self, int u, int v, bint differ) except -1 nogil:
        """Impose a relation on the graph. For u = `size`, the anchor, it fixes v."""
        cdef int sign = -self.off[v] if differ else self.off[v]
        if u == self.size:
            return self.graph.merge(self.graph.anchor, self.vertices[v], sign)
        return self.graph.merge(self.vertices[u], self.vertices[v], sign * self.off[u])


cdef int orient(Qubo qubo, vector[int]& place_of) except -1 nogil:
    """A vertex without a field takes the sign that makes it repel its neighbours."""
    cdef Vertex* vertex
    cdef Arc arc
    cdef double pull
    cdef int u
    qubo.off.resize(qubo.size)
    qubo.fields.resize(qubo.size)
    for u in range(qubo.size):
        pull = qubo.graph.weight(qubo.vertices[u], qubo.graph.anchor)
        qubo.fields[u] = fabs(pull)
        qubo.off[u] = sign_of(pull) if pull else 0
    for u in range(qubo.size):
        if not qubo.off[u]:
            vertex, pull = &qubo.graph.vertices[qubo.vertices[u]], 0
            for arc in vertex.arcs[:vertex.degree]:
                pull -= arc.weight * qubo.off[place_of[arc.to]]
            qubo.off[u] = sign_of(pull)
    return 0
