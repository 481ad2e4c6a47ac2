"""A vertex with at most three neighbours is replaced by edges among them.

Proof. With weights p, q, r to spins a, b, c, the vertex does best by following p a + q b + r c, and
then contributes minus its absolute value. That is an even function of three spins, so it is a
constant plus three pair terms. The choice is unique unless the sum can be 0, which `strict` checks.
"""

from libc.math cimport fabs

# from adjacency: Arc, Vertex
# from graph: Boundary, proves
# from rule: FirstRule


cdef class Star(FirstRule):
    cdef int examine(self, int v) except -1 nogil:
        # A triangle raises its corners' degrees, so a star that would block two others waits.
        cdef Vertex* vertex = &self.graph.vertices[v]
        cdef int blocked = 0
        cdef Arc arc
        if vertex.degree == 3:
            for arc in vertex.arcs[:3]:
                blocked += self.graph.vertices[arc.to].degree <= 3
        return blocked < 2 and self.examine_again(v)

    cdef int examine_again(self, int v) except -1 nogil:
        cdef Vertex* vertex = &self.graph.vertices[v]
        if v == self.graph.anchor or not 1 <= vertex.degree <= 3:
            return False

        cdef Boundary boundary
        cdef double p = vertex.arcs[0].weight, q = 0, r = 0, pull
        cdef int states, table = 0
        boundary.a = boundary.b = boundary.c = vertex.arcs[0].to
        boundary.magnitude = vertex.absolute_weight
        boundary.additions = 2
        if vertex.degree > 1:
            boundary.b, q = vertex.arcs[1].to, vertex.arcs[1].weight
        if vertex.degree > 2:
            boundary.c, r = vertex.arcs[2].to, vertex.arcs[2].weight

        for states in range(4):
            pull = p + (-q if states & 1 else q) + (-r if states & 2 else r)
            if not proves(self.graph, fabs(pull), boundary.magnitude):
                return False
            boundary.energies[states] = -fabs(pull)
            table |= (pull < 0) << states

        if not self.graph.accepts(&boundary):
            return False
        self.graph.eliminate(v, table, &boundary)
        self.graph.replace(&boundary)
        return True
