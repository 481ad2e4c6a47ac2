"""A uniform frustrated clique with few outside neighbours can always be balanced.

After flips, let every vertex of a set I have weight -c < 0 to each other vertex of I, to each
vertex of a set O, and to nothing else. If |O| <= |I| + 1, pair vertices of O with vertices of I,
pair what is left of I, and merge each pair with opposite spins. The idea is from Ferizovic et al.,
"Engineering Kernelization for Maximum Cut" (2020).

Proof. The edges at I contribute c/2 (T^2 - T_O^2) and a constant, where T is the sum of the spins
of I and O, and T_O that of O. Whatever O does, the pairing leaves at most one spin unmatched, so
|T| is as small as its parity allows. Other pairings do as well, so `strict` never does it.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

# from adjacency: Arc, Vertex
# from clock: spend
# from graph: Graph, sign_of
# from rule: VertexRule
# from signatures: SHORT_LIST, Signatures, forget_signature


cdef class Cliques(VertexRule):
    cdef vector[signed char] flip  # 0 outside the neighbourhood being examined
    cdef vector[int] inside, outside
    cdef Signatures signatures

    def __init__(self, Graph graph):
        self.signatures = Signatures(graph)

    cdef int examine(self, int v) except -1 nogil:
        cdef Vertex* vertex = &self.graph.vertices[v]
        cdef Arc arc
        if self.graph.strict or vertex.degree < 2:
            return False
        forget_signature(self.signatures, v)
        cdef double uniform = fabs(vertex.arcs[0].weight)
        for arc in vertex.arcs[:vertex.degree]:
            if fabs(arc.weight) != uniform:
                return False
        if vertex.degree > SHORT_LIST and not self.has_enough_twins(v):
            return False

        self.flip.resize(self.graph.size)
        self.flip[v] = 1
        for arc in vertex.arcs[:vertex.degree]:
            self.flip[arc.to] = -sign_of(arc.weight)
        self.inside.assign(1, v)
        self.outside.clear()
        for arc in vertex.arcs[:vertex.degree]:
            if self.is_inside(arc.to, vertex.degree, uniform):
                self.inside.push_back(arc.to)
            else:
                self.outside.push_back(arc.to)

        cdef bint merged = self.outside.size() <= self.inside.size() + 1 and self.pair_up()
        cdef int u
        for u in self.inside:
            self.flip[u] = 0
        for u in self.outside:
            self.flip[u] = 0
        return merged

    cdef int has_enough_twins(self, int v) except -1 nogil:
        """The vertices of I have proportional edges, and are about half of the clique or more."""
        cdef Vertex* vertex = &self.graph.vertices[v]
        cdef int twins = 0
        cdef Arc arc
        for arc in vertex.arcs[:vertex.degree]:
            if self.graph.vertices[arc.to].degree == vertex.degree:
                twins += self.signatures.may_be_proportional(arc.to, v, arc.weight)
        return vertex.degree - twins <= twins + 2

    cdef int is_inside(self, int u, int degree, double uniform) except -1 nogil:
        cdef Vertex* vertex = &self.graph.vertices[u]
        cdef Arc arc
        if vertex.degree != degree:
            return False
        spend(self.graph.clock, degree)
        for arc in vertex.arcs[:degree]:
            if arc.weight != -uniform * self.flip[u] * self.flip[arc.to]:
                return False
        return True

    cdef int pair_up(self) except -1 nogil:
        cdef size_t i, matched = min(self.inside.size(), self.outside.size())
        cdef bint merged = False
        for i in range(matched):
            merged |= self.oppose(self.outside[i], self.inside[i])
        for i in range(matched, self.inside.size() - 1, 2):
            merged |= self.oppose(self.inside[i], self.inside[i + 1])
        return merged

    cdef inline int oppose(self, int u, int v) except -1 nogil:
        return self.graph.merge(u, v, -self.flip[u] * self.flip[v])
