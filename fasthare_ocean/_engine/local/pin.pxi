"""A connected piece that does not touch the anchor can be flipped for free, so fix one spin of it.

Proof. Flipping the whole piece changes no edge, so either value of any one of its spins occurs in a
ground state. That loses the mirror images, so `strict` never does it.

The vertex of highest degree is chosen, since its couplers all become fields.
"""

from libcpp.vector cimport vector

# from adjacency: Arc, Vertex
# from clock: spend
# from graph: is_left
# from memory: prefetch
# from rule: GraphRule


cdef class Pin(GraphRule):
    cdef vector[char] seen
    cdef vector[int] piece

    cdef int apply(self) except -1 nogil:
        cdef int v
        if self.graph.strict or self.graph.vertices[self.graph.anchor].degree == self.graph.left:
            return False
        if self.left_at_last_sweep == self.graph.left:
            return False
        self.seen.assign(self.graph.size, False)
        self.explore(self.graph.anchor)
        for v in range(self.graph.anchor):
            if not self.seen[v] and is_left(self.graph, v):
                self.graph.merge(self.graph.anchor, self.explore(v), 1)
        self.left_at_last_sweep = self.graph.left
        return False

    cdef int explore(self, int start) except -1 nogil:
        """Mark the piece of a vertex, and return its vertex of highest degree."""
        cdef size_t done = 0
        cdef int highest = start
        cdef Vertex* vertex
        cdef Arc arc
        self.piece.assign(1, start)
        self.seen[start] = True
        while done < self.piece.size():
            vertex = &self.graph.vertices[self.piece[done]]
            spend(self.graph.clock, vertex.degree)
            if done + 16 < self.piece.size():
                prefetch(&self.graph.vertices[self.piece[done + 16]])
                prefetch(self.graph.vertices[self.piece[done + 8]].arcs)
            if vertex.degree > self.graph.vertices[highest].degree:
                highest = self.piece[done]
            for arc in vertex.arcs[:vertex.degree]:
                if not self.seen[arc.to]:
                    self.seen[arc.to] = True
                    self.piece.push_back(arc.to)
            done += 1
        return highest
