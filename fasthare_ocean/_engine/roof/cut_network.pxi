"""A flow network whose cuts are the energies of the SK graph, up to a constant.

A node is a value of a spin: 2 i for variable i at +1, and 2 i + 1 for -1. An edge joins, with
capacity |w|, the pairs of values that satisfy it. The anchor's +1 is the source and its -1 the
sink. If a *gauge*, a state that satisfies every coupler, is known, the network falls into two
mirror images. Then only the gauge's values get nodes, and node i is variable i.

Capacities are the leading bits of the weights. The flow is made exact by scaling: the bits left
out add less than 1 to each of k capacities, so less than k to the maximum flow, and no minimum cut
changes if each residual above k is lowered to k + 1. That makes room for the next bits.
"""

from libc.math cimport frexp
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from ..core.core cimport Arc, Graph, Vertex, reserve_on_huge_pages, spend
# from flow: Flow, Pipe

cdef enum:
    BITS = 59  # for the absolute weight of a vertex; the rest is room for sums


cdef class CutNetwork(Flow):
    cdef Graph graph
    cdef vector[int] vertex_of  # by variable; the caller lists whole components here
    cdef const signed char* gauge
    cdef int power  # capacities are weights times 2^power, rounded down
    cdef int64_t rounded  # how many that has changed, counting a coupler from both ends

    def __init__(self, Graph graph not None):
        self.graph = graph
        self.clock = graph.clock

    cdef int build(self, const signed char* gauge) except -1 nogil:
        """Make the network of `vertex_of` as it is now. `gauge` is by vertex, or NULL."""
        cdef vector[int] node_of
        cdef double heaviest = 0
        cdef int sides = 1 if gauge else 2, v, node, other, _
        cdef Vertex* vertex
        cdef Arc arc
        self.gauge = gauge
        node_of.resize(self.graph.size)
        self.first_pipe.assign(1, 0)
        for v in self.vertex_of:
            vertex = &self.graph.vertices[v]
            node_of[v] = self.first_pipe.size() - 1
            heaviest = max(heaviest, vertex.absolute_weight)
            for _ in range(sides):
                self.first_pipe.push_back(self.first_pipe.back() + vertex.degree)
        self.supply.assign(self.first_pipe.size() - 1, 0)
        self.pipes.clear()
        reserve_on_huge_pages[Pipe](self.pipes, self.first_pipe.back())

        cdef Pipe* pipe = self.pipes.data()
        for node in range(<int>self.supply.size()):
            vertex = &self.graph.vertices[self.vertex_of[node >> sides - 1]]
            spend(self.clock, vertex.degree)
            self.pipes.resize(self.first_pipe[node + 1])  # all at once would be deaf to Ctrl-C
            for arc in vertex.arcs[:vertex.degree]:
                if arc.to == self.graph.anchor:
                    # An empty loop keeps the other pipes where `arc.back` expects them.
                    pipe[0] = Pipe(node, pipe - self.pipes.data(), 0)
                else:
                    other = node_of[arc.to] + (sides - 1 & (node ^ (arc.weight < 0)))
                    pipe[0] = Pipe(other, self.first_pipe[other] + arc.back, 0)
                pipe += 1
        frexp(heaviest, &self.power)
        self.power = -self.power
        return add_bits(self, BITS)

    cdef int maximise_exactly(self) except -1 nogil:
        cdef int v, bits, degree = 0
        for v in self.vertex_of:
            degree = max(degree, self.graph.vertices[v].degree)
        self.maximise()
        while self.rounded:
            frexp((2.0 * self.rounded + 2) * (degree + 1), &bits)
            add_bits(self, max(BITS - bits, 1))
            self.maximise()
        return 0


cdef int add_bits(CutNetwork network, int count) except -1 nogil:
    """Append the weights' next bits to the residuals and supplies."""
    cdef int sides = 1 if network.gauge else 2, node, v
    cdef int64_t most = sides * network.rounded + 1, factor = <int64_t>1 << count, bits
    cdef int64_t rounded = 0
    cdef int64_t* supply = network.supply.data()
    cdef Pipe* pipe = network.pipes.data()
    cdef Vertex* vertex
    cdef Arc arc
    cdef bint is_down
    network.power += count
    for node in range(<int>network.supply.size()):
        v = network.vertex_of[node >> sides - 1]
        vertex = &network.graph.vertices[v]
        is_down = network.gauge[v] < 0 if network.gauge else node & 1
        spend(network.clock, vertex.degree)
        supply[node] = max(min(supply[node], most), -most) * factor
        for arc in vertex.arcs[:vertex.degree]:
            bits = whole_part(arc.weight, network.power, &rounded) & factor - 1
            if arc.to != network.graph.anchor:
                pipe.residual = min(pipe.residual, most) * factor + bits
            else:
                supply[node] += bits if (arc.weight < 0) == is_down else -bits
            pipe += 1
    network.rounded = rounded // sides
    return 0


cdef inline uint64_t whole_part(double weight, int power, int64_t* rounded) noexcept nogil:
    """|weight| 2^power, rounded down, modulo 2^64. Count it in `rounded` if it had a fraction."""
    cdef uint64_t bits
    memcpy(&bits, &weight, 8)
    cdef int exponent = bits << 1 >> 53
    cdef uint64_t digits = bits << 12 >> 12 | <uint64_t>(exponent > 0) << 52
    cdef int shift = max(exponent, 1) - 1075 + power
    if shift >= 0:
        return digits << shift if shift < 64 else 0
    shift = min(-shift, 63)
    rounded[0] += digits << 64 - shift != 0
    return digits >> shift
