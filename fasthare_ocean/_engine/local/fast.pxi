"""The paper's fast score: an edge that outweighs the rest of a vertex decides that vertex.

If 2 |w_uv| >= A_v, merge with s_v = sign(w_uv) s_u.

Proof. In a state that violates the edge, flipping v gains 2 |w_uv| on it and loses at most
2 (A_v - |w_uv|) on the others.
"""

from libc.math cimport fabs

# from adjacency: Arc, Vertex
# from graph: proves, sign_of
# from rule: FirstRule


cdef class Fast(FirstRule):
    cdef int examine(self, int v) except -1 nogil:
        cdef Vertex* vertex = &self.graph.vertices[v]
        cdef double absolute_weight = vertex.absolute_weight
        cdef double heaviest = 0
        cdef Arc arc
        for arc in vertex.arcs[:vertex.degree]:
            heaviest = max(heaviest, fabs(arc.weight))
        if not proves(self.graph, 2 * heaviest - absolute_weight, absolute_weight):
            return False
        # Two edges can tie, and the graph may refuse one.
        for arc in vertex.arcs[:vertex.degree]:
            if proves(self.graph, 2 * fabs(arc.weight) - absolute_weight, absolute_weight):
                if self.graph.merge(arc.to, v, sign_of(arc.weight)):
                    return True
        return False
