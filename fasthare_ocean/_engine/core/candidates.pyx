"""The paper's list L, kept by vertex: the alpha edges with the highest fast score at each.

The scores that use L improve on the fast score only through triangles, so an edge is handed to
them with its common neighbours, found once for all of them.
"""

from libc.math cimport fabs, floor

from fasthare_ocean._engine.core.adjacency cimport Arc, Vertex
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.memory cimport prefetch


cdef class Candidates:
    def __init__(self, Graph graph not None, double alpha):
        self.graph = graph
        self.alpha = min(alpha, graph.size)
        self.weight_to.resize(graph.size)

    cdef int choose(self, int u) except -1 nogil:
        """Pick the candidate edges at u, and return how many there are."""
        cdef Vertex* vertex = &self.graph.vertices[u]
        # A fractional alpha is spread evenly over the vertices.
        cdef int count = <int>(floor(self.alpha * (u + 1)) - floor(self.alpha * u))
        cdef int z
        cdef Arc arc
        cdef double lighter_end, score
        cdef Candidate candidate
        count = min(count, vertex.degree)
        if count == 0 or vertex.degree < 2:
            return 0
        for z in self.marked:
            self.weight_to[z] = 0
        self.marked.clear()
        self.chosen.clear()
        self.vertex = u
        for arc in vertex.arcs[:vertex.degree]:
            self.weight_to[arc.to] = arc.weight
            self.marked.push_back(arc.to)
            prefetch(&self.graph.vertices[arc.to])
        for arc in vertex.arcs[:vertex.degree]:
            lighter_end = min(vertex.absolute_weight, self.graph.vertices[arc.to].absolute_weight)
            score = 2 * fabs(arc.weight) - lighter_end
            if count == vertex.degree:
                self.chosen.push_back(Candidate(score, arc.to, arc.weight))
            elif self.chosen.size() < <size_t>count or ahead(score, arc.to, &self.chosen.back()):
                insert_in_order(self.chosen, score, arc, count)
        for candidate in self.chosen:
            prefetch(self.graph.vertices[candidate.to].arcs)
            prefetch(self.graph.vertices[candidate.to].arcs + 4)
        return count

    cdef int describe(self, int rank, Edge* edge) except -1 nogil:
        """Fill in one of the edges just chosen."""
        cdef int v = self.chosen[rank].to, z
        cdef Vertex* other = &self.graph.vertices[v]
        cdef Arc arc
        cdef double weight
        self.corners.clear()
        if <size_t>other.degree <= 8 * self.marked.size():
            spend(self.graph.clock, other.degree)
            for arc in other.arcs[:other.degree]:
                if self.weight_to[arc.to] != 0:
                    self.corners.push_back(Corner(arc.to, self.weight_to[arc.to], arc.weight))
        else:
            spend(self.graph.clock, 8 * self.marked.size())
            for z in self.marked:
                weight = 0 if z == v else self.graph.weight(v, z)
                if weight != 0:
                    self.corners.push_back(Corner(z, self.weight_to[z], weight))
        edge[0] = Edge(
            self.vertex, v, self.chosen[rank].weight, self.corners.data(), self.corners.size()
        )
        return 0


cdef inline int insert_in_order(
    vector[Candidate]& chosen, double score, Arc arc, size_t most
) except -1 nogil:
    if chosen.size() < most:
        chosen.resize(chosen.size() + 1)
    cdef Candidate* place = &chosen.back()
    while place != chosen.data() and ahead(score, arc.to, place - 1):
        place[0] = (place - 1)[0]
        place -= 1
    place.score, place.to, place.weight = score, arc.to, arc.weight
    return 0


cdef inline bint ahead(double score, int to, Candidate* other) noexcept nogil:
    return score > other.score or (score == other.score and to < other.to)
