"""The paper's list L, kept by vertex: the alpha edges with the highest fast score at each.

The scores that use L improve on the fast score only through triangles, so an edge is handed to
them with its common neighbours, found once for all of them.
"""

cimport cython
from libc.math cimport fabs, floor
from libc.stdint cimport uint64_t

# from adjacency: Arc, Vertex
# from clock: spend
# from graph: Graph, tie


@cython.final
cdef class Candidates:
    def __init__(self, Graph graph not None, double alpha):
        self.graph = graph
        self.alpha = min(alpha, graph.size)
        self.weight_to.resize(graph.size)
        self.is_neighbour.resize(graph.size)

    cdef int choose(self, int u) except -1 nogil:
        """Pick the candidate edges at u, and return how many there are."""
        cdef Vertex* vertex = &self.graph.vertices[u]
        # A fractional alpha is spread evenly over the vertices.
        cdef int count = <int>(floor(self.alpha * (u + 1)) - floor(self.alpha * u))
        cdef int z, i
        count = min(count, vertex.degree)
        if count == 0 or vertex.degree < 2:
            return 0
        for z in self.marked.data()[:self.degree]:
            self.is_neighbour[z] = False
        if self.marked.size() < <size_t>vertex.degree:
            self.marked.resize(vertex.degree)
            self.chosen.resize(vertex.degree)
            self.corners.resize(vertex.degree)
        self.vertex, self.degree = u, vertex.degree

        cdef Candidate* chosen = self.chosen.data()
        cdef double lighter_end, level = tie(self.graph, vertex.absolute_weight)
        cdef Arc arc
        for i in range(vertex.degree):
            arc = vertex.arcs[i]
            self.weight_to[arc.to] = arc.weight
            self.is_neighbour[arc.to] = True
            self.marked[i] = arc.to
            lighter_end = min(vertex.absolute_weight, self.graph.vertices[arc.to].absolute_weight)
            chosen[i] = Candidate(2 * fabs(arc.weight) - lighter_end, arc.to, arc.weight)
        if count < vertex.degree:
            for i in range(count):
                bring_best_forward(chosen + i, vertex.degree - i, level)
        return count

    cdef int describe(self, int rank, Edge* edge) except -1 nogil:
        """Fill in one of the edges just chosen."""
        cdef int v = self.chosen[rank].to, z
        cdef Vertex* other = &self.graph.vertices[v]
        cdef Arc arc
        cdef double weight
        cdef Corner* corners = self.corners.data()
        cdef int count = 0
        if other.degree <= 8 * <long long>self.degree:
            spend(self.graph.clock, other.degree)
            for arc in other.arcs[:other.degree]:
                if self.is_neighbour[arc.to]:
                    corners[count] = Corner(arc.to, self.weight_to[arc.to], arc.weight)
                    count += 1
        else:
            spend(self.graph.clock, 8 * <long long>self.degree)
            for z in self.marked.data()[:self.degree]:
                weight = 0 if z == v else self.graph.weight(v, z)
                if weight != 0:
                    corners[count] = Corner(z, self.weight_to[z], weight)
                    count += 1
        edge[0] = Edge(self.vertex, v, self.chosen[rank].weight, corners, count)
        return 0


cdef inline void bring_best_forward(Candidate* rest, int count, double level) noexcept nogil:
    """Scores within `level` go by vertex, so that rounding does not choose among equal edges.

    Neither loop branches on a score, which the processor could not predict.
    """
    cdef double best = rest[0].score
    cdef uint64_t first = ~<uint64_t>0, behind
    cdef int i
    for i in range(1, count):
        best = max(best, rest[i].score)
    for i in range(count):
        behind = rest[i].score < best - level
        first = min(first, behind << 63 | <uint64_t>rest[i].to << 32 | i)
    i = first & 0x7FFFFFFF
    rest[0], rest[i] = rest[i], rest[0]
