"""Tells in constant time that two neighbours' other edges are not proportional.

Comparing the edges themselves, for every pair of a dense graph, would take cubic time.

A float is an integer times a power of two, so it has a residue modulo a prime that respects sums
and products. A vertex's signature is two sums of its weights' residues, each times a number drawn
for the neighbour. Proportional edges give proportional signatures; others almost never do.
"""

from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

# from adjacency: Arc, Vertex
# from clock: count_work
# from graph: Graph

cdef enum:
    SHORT_LIST = 16  # arcs that are quicker to compare than to sign


cdef struct Signature:
    bint known
    uint32_t sums[2]


cdef extern from *:
    const uint64_t PRIME "0x7FFFFFFFULL"  # 2^31 - 1, so 2^31 has the residue 1


cdef class Signatures:
    cdef Graph graph
    cdef vector[Signature] signatures

    def __init__(self, Graph graph not None):
        self.graph = graph

    cdef int may_be_proportional(self, int u, int v, double weight) except -1 nogil:
        """`weight` is that of the edge between them."""
        cdef uint64_t[2] at_u, at_v
        cdef uint64_t without = PRIME - residue(weight)
        cdef int i
        self.signatures.resize(self.graph.size)
        for i in range(2):
            at_u[i] = (signature(self, u).sums[i] + without * drawn(v, i)) % PRIME
            at_v[i] = (signature(self, v).sums[i] + without * drawn(u, i)) % PRIME
        return at_u[0] * at_v[1] % PRIME == at_u[1] * at_v[0] % PRIME


cdef Signature* signature(Signatures self, int v) noexcept nogil:
    cdef Signature* own = &self.signatures[v]
    cdef Vertex* vertex = &self.graph.vertices[v]
    cdef uint64_t first = 0, second = 0, weight
    cdef Arc arc
    if not own.known:
        count_work(self.graph.clock, vertex.degree)
        for arc in vertex.arcs[:vertex.degree]:
            weight = residue(arc.weight)
            first += fold(weight * drawn(arc.to, 0))
            second += fold(weight * drawn(arc.to, 1))
        own.known, own.sums[0], own.sums[1] = True, first % PRIME, second % PRIME
    return own


cdef inline uint64_t fold(uint64_t value) noexcept nogil:
    """A number of half the length with the same residue."""
    return (value & PRIME) + (value >> 31)


cdef inline uint64_t residue(double weight) noexcept nogil:
    """That of weight * 2^1075, from 0 to PRIME."""
    cdef uint64_t bits, digits, power
    memcpy(&bits, &weight, 8)
    digits, power = bits << 12 >> 12, bits << 1 >> 53
    digits = digits | <uint64_t>1 << 52 if power else 2 * digits
    digits = (fold(digits) << power % 31) % PRIME
    return PRIME - digits if weight < 0 else digits


cdef inline uint64_t drawn(int v, int which) noexcept nogil:
    cdef uint64_t bits = <uint64_t>(v + 1) * 0x9E3779B97F4A7C15ULL
    bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL
    return (bits ^ bits >> 32) >> 31 * which & PRIME


cdef inline void forget_signature(Signatures signatures, int v) noexcept nogil:
    """Call it for each vertex examined. A change is always followed by that."""
    if not signatures.signatures.empty():
        signatures.signatures[v].known = False
