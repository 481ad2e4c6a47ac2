"""The paper's triangle score: three vertices that are costly to split become one.

Flip vertices of X = {u, v, z} so that its edges are positive, or only the lightest is negative.
Write inner(x) for the weight from x into X, and outer(x) for its absolute weight out of X. If for
every x, inner(x) >= min(outer(x), outer of the other two), merge all three.

Proof. A state that splits X has one vertex x against the others. Flipping x, or the other two,
joins X and gains 2 inner(x), and loses at most twice the outer weight of what was flipped.

Only triangles are tried. If a path u - v - z passes, then the fast score passes at u or z, or else
|w_uv| >= outer(z) > |w_vz| >= outer(u) > |w_uv|.
"""

from libc.math cimport fabs

# from candidates: Corner, Edge
# from graph: proves, sign_of
# from rule: EdgeRule


cdef class Triple(EdgeRule):
    cdef int examine(self, Edge* edge) except -1 nogil:
        cdef double at_u = self.graph.vertices[edge.u].absolute_weight
        cdef double at_v = self.graph.vertices[edge.v].absolute_weight
        cdef double uv = fabs(edge.weight), uz, vz, at_z, outer_u, outer_v, outer_z, score
        cdef int flip_v, flip_z
        cdef Corner corner
        for corner in edge.corners[:edge.corner_count]:
            uz, vz = fabs(corner.to_u), fabs(corner.to_v)
            outer_u, outer_v = at_u - uv - uz, at_v - uv - vz
            # The split of u needs u or v to be light. Most triangles stop here.
            if min(outer_u, outer_v) > 2 * (uv + uz):
                continue
            at_z = self.graph.vertices[corner.z].absolute_weight
            outer_z = at_z - uz - vz

            # Satisfy the two heaviest edges.
            flip_v, flip_z = sign_of(edge.weight), sign_of(corner.to_u)
            if uv < min(uz, vz):
                flip_v = flip_z * sign_of(corner.to_v)
            elif uz < vz:
                flip_z = flip_v * sign_of(corner.to_v)
            uz, vz = flip_z * corner.to_u, flip_v * flip_z * corner.to_v

            score = min(
                flip_v * edge.weight + uz - min(outer_u, outer_v + outer_z),
                flip_v * edge.weight + vz - min(outer_v, outer_u + outer_z),
                uz + vz - min(outer_z, outer_u + outer_v),
            )
            # In a close call, no sum that decides it is much larger than the triangle.
            if proves(self.graph, score, 4 * (uv + fabs(uz) + fabs(vz))):
                if self.graph.merge(edge.u, edge.v, flip_v) | self.graph.merge(
                    edge.u, corner.z, flip_z
                ):
                    return True
        return False
