"""Two vertices with proportional neighbourhoods go together.

If w_uz = k w_vz for every other z, with k != 0 and k w_uv >= 0, merge with s_u = sign(k) s_v.

Proof. The rest of the graph pulls v with some F and u with k F. Setting s_v = sign(F) and
s_u = sign(k) s_v is best for both pulls and for the edge between them at once. With that edge, any
state that parts them is worse by 2 |w_uv|. Without it F may be 0, so `strict` needs the edge.
"""

from libc.math cimport fma, frexp, ldexp
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

# from adjacency: Arc, Vertex
# from clock: count_work
# from graph: Graph, proves, sign_of
# from memory: prefetch
# from rule: VertexRule
# from signatures: SHORT_LIST, Signatures, forget_signature


cdef struct Entry:
    uint32_t check
    int vertex


cdef class Twins(VertexRule):
    # A table of the vertices seen, by the hash of their edges. Entries go stale, which is harmless:
    # a match is always compared in full.
    cdef vector[Entry] seen
    cdef size_t entries
    cdef vector[double] weight_to
    cdef vector[Arc] marked
    cdef Signatures signatures

    def __init__(self, Graph graph):
        self.signatures = Signatures(graph)

    cdef int examine(self, int v) except -1 nogil:
        cdef Vertex* vertex = &self.graph.vertices[v]
        cdef Arc arc
        cdef int u
        if vertex.degree == 0:
            return False
        forget_signature(self.signatures, v)
        cdef uint64_t key = 0 if self.graph.strict else fingerprint(vertex)
        if not self.seen.empty():
            prefetch(&self.seen[key >> 32 & self.seen.size() - 1])
        self.weight_to.resize(self.graph.size)
        for arc in vertex.arcs[:vertex.degree]:
            self.weight_to[arc.to] = arc.weight
        # A merge changes the list, so the marks are cleared from a copy.
        self.marked.assign(vertex.arcs, vertex.arcs + vertex.degree)

        cdef bint merged = False
        for arc in self.marked:
            if self.graph.vertices[arc.to].degree == vertex.degree > 1:
                merged = self.merge_if_twins(arc.to, v)
                if merged:
                    break
        if not (merged or self.graph.strict):
            u = self.exchange(key, v)
            if u >= 0 and u != v and self.graph.vertices[u].degree == vertex.degree:
                merged = self.merge_if_twins(u, v)
        for arc in self.marked:
            self.weight_to[arc.to] = 0
        return merged

    cdef inline int merge_if_twins(self, int u, int v) except -1 nogil:
        """u has the degree of v, whose edges are marked."""
        cdef Vertex* vertex = &self.graph.vertices[u]
        cdef double first_u = 0, first_v = 0, to_v
        cdef int sign = 0, read = 0
        cdef Arc arc
        for arc in vertex.arcs[:vertex.degree]:
            if arc.to == v:
                continue
            count_work(self.graph.clock, 1)
            to_v = self.weight_to[arc.to]
            if to_v == 0:
                return False
            if sign == 0:
                first_u, first_v, sign = arc.weight, to_v, sign_of(arc.weight) * sign_of(to_v)
                if not proves(self.graph, sign * self.weight_to[u], 0):
                    return False
            elif not same_product(arc.weight, first_v, first_u, to_v):
                return False
            read += 1
            if read == 4 and vertex.degree > SHORT_LIST and self.weight_to[u] != 0:
                if not self.signatures.may_be_proportional(u, v, self.weight_to[u]):
                    return False
        return sign != 0 and self.graph.merge(u, v, sign)

    cdef int exchange(self, uint64_t key, int v) except -2 nogil:
        """File v under a key, and return the vertex that was there, or -1."""
        cdef vector[Entry] old
        cdef Entry entry
        cdef size_t slots = 64
        if 2 * self.entries >= self.seen.size():
            while slots <= 2 * max(self.entries, <size_t>self.graph.left):
                slots *= 2
            old.swap(self.seen)
            self.seen.assign(slots, Entry(0, -1))
            for entry in old:
                if entry.vertex >= 0:
                    self.slot_of(entry.check)[0] = entry
        cdef Entry* slot = self.slot_of(key >> 32)
        cdef int before = slot.vertex
        self.entries += before < 0
        slot[0] = Entry(key >> 32, v)
        return before

    cdef inline Entry* slot_of(self, uint32_t check) noexcept nogil:
        cdef size_t mask = self.seen.size() - 1, slot = check & mask
        while self.seen[slot].vertex >= 0 and self.seen[slot].check != check:
            slot = (slot + 1) & mask
        return &self.seen[slot]


cdef uint64_t fingerprint(Vertex* vertex) noexcept nogil:
    """Hash the neighbours and the ratios of their weights, whatever their order."""
    cdef Arc arc, first = vertex.arcs[0]
    cdef uint64_t total = 0, bits
    cdef double ratio
    for arc in vertex.arcs[:vertex.degree]:
        if arc.to < first.to:
            first = arc
    for arc in vertex.arcs[:vertex.degree]:
        ratio = arc.weight / first.weight
        memcpy(&bits, &ratio, 8)
        bits = ((bits ^ bits >> 32) + arc.to * 0x9E3779B97F4A7C15ULL) * 0xD6E8FEB86659FD93ULL
        total += bits ^ bits >> 29
    return total * 0x9E3779B97F4A7C15ULL


cdef bint same_product(double a, double b, double c, double d) noexcept nogil:
    """Whether a b = c d exactly, even where the products would round, overflow or underflow."""
    cdef int power_a, power_b, power_c, power_d
    if a == c and b == d or a == d and b == c:
        return True
    if a / c != d / b:
        return False
    a, b = frexp(a, &power_a), frexp(b, &power_b)
    c, d = frexp(c, &power_c), frexp(d, &power_d)
    a = ldexp(a, power_a + power_b - power_c - power_d)
    return a * b == c * d and fma(a, b, -(a * b)) == fma(c, d, -(c * d))
