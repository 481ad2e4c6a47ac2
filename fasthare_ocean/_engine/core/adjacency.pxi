"""A weighted undirected graph that adds, finds and removes an edge in constant time.

An edge is found by scanning the shorter of two lists. When both are long, one of them gets a hash
index, so two hubs cost no more than two leaves.
"""

from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

# from clock: ITEMS_BETWEEN_LOOKS, listen
# from memory: reserve_on_huge_pages, resize_on_huge_pages
# from sums: Sum, add, rounding_of, value_of

cdef enum:
    LONGEST_SCAN = 24
    NONE = -1
    STEEPEST_FALL = 1 << 20  # of a running sum, before its residue is too coarse for it


cdef class Adjacency:
    cdef int allocate(self, vector[int]& degrees) except -1 nogil:
        """Make one vertex for each degree, with room for that many arcs and one more."""
        cdef size_t total = 0
        cdef int v
        self.size = degrees.size()
        for v in range(self.size):
            total += degrees[v] + 1
        resize_on_huge_pages[Vertex](self.vertices, self.size)
        self.index_of.resize(self.size, NONE)
        self.blocks.resize(1)
        reserve_on_huge_pages[Arc](self.blocks[0], total)
        while self.blocks[0].size() < total:
            self.blocks[0].resize(min(self.blocks[0].size() + <size_t>ITEMS_BETWEEN_LOOKS, total))
            listen(self.blocks[0].size() - 1)
        for v in range(self.size):
            self.vertices[v].arcs = &self.blocks[0][self.used_in_block]
            self.vertices[v].capacity = degrees[v] + 1
            self.used_in_block += degrees[v] + 1
        return 0

    cdef int compensate_sums(self) except -1 nogil:
        """From now on, keep each absolute weight right to its last place."""
        cdef int v
        resize_on_huge_pages[Upkeep](self.upkeep, self.size)
        for v in range(self.size):
            sum_afresh(self, v)
        return 0

    cdef int link(self, int u, int v, double weight) except -1 nogil:
        """Add an edge that is not there yet."""
        cdef int at_u = self.vertices[u].degree, at_v = self.vertices[v].degree
        append_arc(self, u, Arc(v, at_v, weight))
        append_arc(self, v, Arc(u, at_u, weight))
        self.edges += 1
        return 0

    cdef void unlink(self, int u, int position) noexcept nogil:
        cdef Arc arc = self.vertices[u].arcs[position]
        remove_arc(self, u, position)
        self.detach(arc)

    # A vertex that is going does one of the next two with each arc, then drops its own list whole.

    cdef void detach(self, Arc arc) noexcept nogil:
        """Remove an edge from the list at the far end of an arc."""
        remove_arc(self, arc.to, arc.back)
        self.edges -= 1

    cdef int reattach(self, Arc arc, int u, double weight) except -1 nogil:
        """Move the near end of an edge to u, which has no such edge. |weight| must be the same."""
        cdef Arc* opposite = &self.vertices[arc.to].arcs[arc.back]
        cdef bint indexed = is_indexed(self, arc.to)
        if indexed:
            forget(self, arc.to, opposite.to)
        opposite[0] = Arc(u, self.vertices[u].degree, weight)
        if indexed:
            slot_of(self, arc.to, u)[0] = arc.back
        return append_arc(self, u, Arc(arc.to, arc.back, weight))

    cdef void reweigh(self, int u, int position, double weight) noexcept nogil:
        cdef Arc* arc = &self.vertices[u].arcs[position]
        cdef double before = fabs(arc.weight)
        arc.weight = weight
        self.vertices[arc.to].arcs[arc.back].weight = weight
        update_sum(self, u, before, fabs(weight))
        update_sum(self, arc.to, before, fabs(weight))

    cdef int find(self, int u, int v) except -2 nogil:
        """Where the arc to v is in the list of u, or -1."""
        cdef int position
        if self.vertices[u].degree <= self.vertices[v].degree:
            return search(self, u, v)
        position = search(self, v, u)
        return NONE if position == NONE else self.vertices[v].arcs[position].back

    cdef double weight(self, int u, int v) except? -1 nogil:
        """The weight of an edge, or 0."""
        if self.vertices[u].degree > self.vertices[v].degree:
            u, v = v, u
        cdef int position = search(self, u, v)
        return 0 if position == NONE else self.vertices[u].arcs[position].weight


cdef inline void update_sum(Adjacency graph, int u, double removed, double added) noexcept nogil:
    cdef Vertex* vertex = &graph.vertices[u]
    if graph.upkeep.empty():
        vertex.absolute_weight += added - removed
        return
    cdef Upkeep* upkeep = &graph.upkeep[u]
    cdef Sum total = Sum(vertex.absolute_weight, upkeep.residue)
    add(&total, -removed)
    add(&total, added)
    vertex.absolute_weight = value_of(total)
    upkeep.residue = rounding_of(total.rounded, total.residue)
    upkeep.peak = max(upkeep.peak, vertex.absolute_weight)
    if vertex.absolute_weight * <int>STEEPEST_FALL < upkeep.peak:
        sum_afresh(graph, u)


cdef void sum_afresh(Adjacency graph, int u) noexcept nogil:
    cdef Vertex* vertex = &graph.vertices[u]
    cdef Sum total = Sum(0, 0)
    cdef Arc arc
    for arc in vertex.arcs[:vertex.degree]:
        add(&total, fabs(arc.weight))
    vertex.absolute_weight = value_of(total)
    graph.upkeep[u] = Upkeep(rounding_of(total.rounded, total.residue), vertex.absolute_weight)


cdef inline int append_arc(Adjacency graph, int u, Arc arc) except -1 nogil:
    cdef Vertex* vertex = &graph.vertices[u]
    if vertex.degree == vertex.capacity:
        grow(graph, u)
    vertex.arcs[vertex.degree] = arc
    vertex.degree += 1
    update_sum(graph, u, 0, fabs(arc.weight))
    if is_indexed(graph, u):
        slot_of(graph, u, arc.to)[0] = vertex.degree - 1
    return 0


cdef inline void remove_arc(Adjacency graph, int u, int position) noexcept nogil:
    """Fill the gap with the last arc."""
    cdef Vertex* vertex = &graph.vertices[u]
    cdef Arc gone = vertex.arcs[position], last = vertex.arcs[vertex.degree - 1]
    if is_indexed(graph, u):
        forget(graph, u, gone.to)
        if last.to != gone.to:
            slot_of(graph, u, last.to)[0] = position
    vertex.degree -= 1
    if last.to != gone.to:
        vertex.arcs[position] = last
        graph.vertices[last.to].arcs[last.back].back = position
    update_sum(graph, u, fabs(gone.weight), 0)


cdef int grow(Adjacency graph, int u) except -1 nogil:
    """Move a full list to a place twice the size. Blocks never move, so other lists stay put."""
    cdef Vertex* vertex = &graph.vertices[u]
    cdef size_t capacity = 2 * <size_t>vertex.capacity
    if graph.used_in_block + capacity > graph.blocks.back().size():
        graph.blocks.resize(graph.blocks.size() + 1)
        graph.blocks.back().resize(capacity + graph.size // 2 + 64)
        graph.used_in_block = 0
    cdef Arc* arcs = &graph.blocks.back()[graph.used_in_block]
    graph.used_in_block += capacity
    memcpy(arcs, vertex.arcs, vertex.degree * sizeof(Arc))
    vertex.arcs = arcs
    vertex.capacity = capacity
    if is_indexed(graph, u):
        build_index(graph, u)
    return 0


cdef inline int search(Adjacency graph, int u, int v) except -2 nogil:
    cdef Vertex* vertex = &graph.vertices[u]
    cdef int position
    if vertex.degree > LONGEST_SCAN:
        if graph.index_of[u] == NONE:
            graph.index_of[u] = graph.indexes.size()
            graph.indexes.resize(graph.indexes.size() + 1)
            build_index(graph, u)
        return slot_of(graph, u, v)[0]
    for position in range(vertex.degree):
        if vertex.arcs[position].to == v:
            return position
    return NONE


# An index is a table of positions in the list, with linear probing, never more than half full.

cdef inline bint is_indexed(Adjacency graph, int u) noexcept nogil:
    return graph.vertices[u].capacity > LONGEST_SCAN and graph.index_of[u] != NONE


cdef inline size_t home_slot(int v, size_t mask) noexcept nogil:
    return (<uint64_t>v * 0x9E3779B97F4A7C15ULL >> 32) & mask


cdef int build_index(Adjacency graph, int u) except -1 nogil:
    cdef Vertex* vertex = &graph.vertices[u]
    cdef size_t slots = 1
    cdef int position
    while slots < 2 * <size_t>vertex.capacity:
        slots *= 2
    graph.indexes[graph.index_of[u]].assign(slots, NONE)
    for position in range(vertex.degree):
        slot_of(graph, u, vertex.arcs[position].to)[0] = position
    return 0


cdef inline int* slot_of(Adjacency graph, int u, int v) noexcept nogil:
    """The slot that holds the arc to v, or the empty one where it belongs."""
    cdef vector[int]* index = &graph.indexes[graph.index_of[u]]
    cdef Arc* arcs = graph.vertices[u].arcs
    cdef size_t mask = index.size() - 1, slot = home_slot(v, mask)
    while index[0][slot] != NONE and arcs[index[0][slot]].to != v:
        slot = (slot + 1) & mask
    return &index[0][slot]


cdef void forget(Adjacency graph, int u, int v) noexcept nogil:
    """Empty a slot, and move back the entries that had probed past it."""
    cdef vector[int]* index = &graph.indexes[graph.index_of[u]]
    cdef Arc* arcs = graph.vertices[u].arcs
    cdef size_t mask = index.size() - 1, hole = slot_of(graph, u, v) - index.data()
    cdef size_t slot = (hole + 1) & mask, home
    while index[0][slot] != NONE:
        home = home_slot(arcs[index[0][slot]].to, mask)
        if (slot - home) & mask >= (slot - hole) & mask:
            index[0][hole] = index[0][slot]
            hole = slot
        slot = (slot + 1) & mask
    index[0][hole] = NONE
