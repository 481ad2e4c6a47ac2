"""The paper's group test on X = {u, v, z}, asked of the pair u, v alone.

Flip v so that the claim is s_u = s_v, and flip z either way. A split of X into x and the other two
is costly if the weight across it is at least P, the smallest of: the absolute weight from x out of
X; the same from the other two; and half the sum over outside y of |w(x, y) - w(other two, y)|.

Two classes of states part u and v, and flipping z turns one split into the other. If each class is
a costly split under one of the flips of z, merge u and v.

Proof. Given a costly split, flipping x or flipping the other two joins X, and so u and v. Either
gains twice the weight across the split, and the better of the two loses at most 2 P outside X.
"""

from libc.math cimport fabs
from libcpp.vector cimport vector

# from adjacency: Arc, Vertex
# from candidates: Corner, Edge
# from graph: proves, sign_of, tolerance
# from rule: EdgeRule
# from sums: Sum, add, value_of

cdef enum:
    LARGEST_SCAN = 48  # the third bound reads all three vertices' edges, so it skips hubs


cdef struct Triad:
    int x  # the vertex that is split off
    int other
    int z
    int sign  # of the claim
    double across  # sign * w_uv
    double x_to_z
    double outer_x
    double outer_rest


cdef class Triangle(EdgeRule):
    cdef vector[double] pull

    cdef int examine(self, Edge* edge) except -1 nogil:
        cdef double at_u = self.graph.vertices[edge.u].absolute_weight
        cdef double at_v = self.graph.vertices[edge.v].absolute_weight
        cdef double uv = fabs(edge.weight), uz, vz, outer_u, outer_v, outer_z, rest_u, rest_v
        cdef int sign = sign_of(edge.weight), flip, z
        cdef Triad split_u, split_v
        cdef Corner corner
        for corner in edge.corners[:edge.corner_count]:
            z, uz, vz = corner.z, fabs(corner.to_u), fabs(corner.to_v)
            outer_u, outer_v = at_u - uv - uz, at_v - uv - vz
            if min(outer_u, outer_v) > 2 * (uv + max(uz, vz)):
                continue
            outer_z = self.graph.vertices[z].absolute_weight - uz - vz
            # The edge between the other two is subtracted twice, and if huge leaves only rounding.
            rest_u = outer_v + outer_z + tolerance(self.graph, 2 * vz)
            rest_v = outer_u + outer_z + tolerance(self.graph, 2 * uz)
            split_u = Triad(edge.u, edge.v, z, sign, uv, corner.to_u, outer_u, rest_u)
            split_v = Triad(edge.v, edge.u, z, sign, uv, corner.to_v, outer_v, rest_v)
            for flip in range(-1, 2, 2):
                if not (self.is_costly(&split_u, flip) or self.is_costly(&split_v, -flip * sign)):
                    break
            else:
                return self.graph.merge(edge.u, edge.v, sign)
        return False

    cdef inline int is_costly(self, Triad* split, int flip) except -1 nogil:
        """Test the class in which joining X gives s_other = sign s_x and s_z = flip s_x."""
        cdef double across = split.across + flip * split.x_to_z
        cdef double magnitude = 4 * (split.across + fabs(split.x_to_z))
        if proves(self.graph, across - min(split.outer_x, split.outer_rest), magnitude):
            return True
        if across < 0 or 2 * across < fabs(split.outer_x - split.outer_rest) / 2:
            return False
        return self.passes_third_bound(split, flip, across)

    cdef int passes_third_bound(self, Triad* split, int flip, double across) except -1 nogil:
        cdef int[3] members = [split.x, split.other, split.z]
        cdef int[3] factors = [1, -split.sign, -flip]
        cdef int i, arcs = 0
        cdef double magnitude = 0
        cdef Sum total = Sum(0, 0)
        cdef Vertex* vertex
        cdef Arc arc
        for i in range(3):
            arcs += self.graph.vertices[members[i]].degree
        if arcs > LARGEST_SCAN:
            return False
        self.pull.resize(self.graph.size)
        for i in range(3):
            vertex = &self.graph.vertices[members[i]]
            magnitude += vertex.absolute_weight
            for arc in vertex.arcs[:vertex.degree]:
                self.pull[arc.to] += factors[i] * arc.weight
        for i in range(3):
            self.pull[members[i]] = 0
        for i in range(3):
            vertex = &self.graph.vertices[members[i]]
            for arc in vertex.arcs[:vertex.degree]:
                add(&total, fabs(self.pull[arc.to]))
                self.pull[arc.to] = 0
        return proves(self.graph, across - value_of(total) / 2, magnitude)
