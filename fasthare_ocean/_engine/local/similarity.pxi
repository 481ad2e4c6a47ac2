"""The paper's similarity score: two vertices that the rest of the graph pulls alike go together.

With t = sign(w_uv), if |w_uv| >= 1/2 sum over other z of |w_uz - t w_vz|, merge with s_u = t s_v.

Proof. In a state that violates the edge, flipping u and flipping v each gain 2 |w_uv| on it. Their
losses on the other edges add up to 2 s_u sum (w_uz - t w_vz) s_z, so the smaller loss is at most
the sum of |w_uz - t w_vz|.
"""

from libc.math cimport fabs

# from candidates: Corner, Edge
# from graph: proves, sign_of
# from rule: EdgeRule
# from sums: Sum, add, difference


cdef class Similarity(EdgeRule):
    cdef int examine(self, Edge* edge) except -1 nogil:
        cdef int sign = sign_of(edge.weight)
        cdef Sum both_ends = Sum(self.graph.vertices[edge.u].absolute_weight, 0)
        cdef Sum shared = Sum(2 * fabs(edge.weight), 0)  # the rest is minus half the paper's B_uv
        cdef Corner corner
        cdef bint alike
        add(&both_ends, self.graph.vertices[edge.v].absolute_weight)
        for corner in edge.corners[:edge.corner_count]:
            alike = (corner.to_u < 0) ^ (corner.to_v < 0) == (sign < 0)
            add(&shared, alike * min(fabs(corner.to_u), fabs(corner.to_v)))
        shared = Sum(2 * shared.rounded, 2 * shared.residue)
        if proves(self.graph, difference(shared, both_ends), both_ends.rounded):
            return self.graph.merge(edge.u, edge.v, sign)
        return False
