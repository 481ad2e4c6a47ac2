"""Covers the couplers of a component that looks like gates with small clusters of variables."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, degree_of
from ..core.core cimport Clock, spend

cdef enum:
    LARGEST = 6  # so that a set of a cluster's states fits in 64 bits

# Bit i of a state is the value of members[i].
cdef struct Cluster:
    int size
    int members[LARGEST]
    int table  # where its costs start


cdef enum:  # the flags of `links`
    ATTRACTS = 1
    REPELS = 2
    IN_A_STAR = 4

cdef enum:
    HIGHEST_MEAN_DEGREE = 20
    HIGHEST_STAR_DEGREE = 4
    MOST_CLUSTERS = 6  # for each variable
    WORK_PER_COUPLER_END = 3000  # circuits and clauses take a fraction of this

# As shares of the couplers. Gates are made of triangles, and only conflicts all repel.
cdef double MOST_OUTSIDE_TRIANGLES = 0.2
cdef double MOST_REPELLING = 0.85


cdef struct Link:
    int low, high
    int flags


@cython.final
cdef class GateClusters:
    cdef vector[Cluster] items
    cdef vector[vector[int]] holders  # by variable: the clusters that it is in
    cdef int size  # of the component
    cdef vector[Link] links  # a hash table of the couplers
    cdef Clock clock
    cdef int64_t give_up_at

    def __init__(self, Clock clock not None):
        self.clock = clock

    cdef int find(self, Component component) except -1 nogil:
        """Take each variable of low degree with its neighbours, then cover the other couplers.

        Return whether the component looks like gates.
        """
        cdef vector[int] common
        cdef Cluster ends
        cdef int u, v
        self.size = component.size
        self.give_up_at = self.clock.work + WORK_PER_COUPLER_END * component.neighbours.size()
        if not is_sparse_and_mixed(component) or not self.link(component):
            return False
        self.holders.resize(component.size)
        for u in range(component.size):
            if degree_of(component, u) <= HIGHEST_STAR_DEGREE:
                self.add_star(component, u)
            if self.must_stop():
                return False
        for u in range(component.size):
            for v in neighbours_of(component, u)[:degree_of(component, u)]:
                if u < v and self.flags(u, v) & IN_A_STAR == 0:
                    ends.size, ends.members[0], ends.members[1] = 2, u, v
                    if not self.list_common(component, u, v, common):
                        self.add_squares(component, ends)
                    if not self.add_cliques(component, ends, common):
                        return False
        return True

    cdef inline Link* link_of(self, int u, int v) noexcept nogil:
        """The pair's slot, or the empty one where it belongs."""
        cdef int low = min(u, v), high = max(u, v)
        cdef size_t mask = self.links.size() - 1
        cdef size_t slot = (<uint64_t>low << 24 ^ high) * 0x9E3779B97F4A7C15ULL >> 32 & mask
        cdef Link* links = self.links.data()
        while links[slot].flags and (links[slot].low != low or links[slot].high != high):
            slot = (slot + 1) & mask
        return &links[slot]

    cdef inline int flags(self, int u, int v) noexcept nogil:
        """0 for a pair without a coupler."""
        return self.link_of(u, v).flags

    cdef int link(self, Component component) except -1 nogil:
        """Fill `links`, and return whether enough couplers are in triangles."""
        cdef vector[int] common
        cdef size_t slots = 64
        cdef int outside = 0, u, v, i
        while slots < 2 * component.neighbours.size():
            slots *= 2
        self.links.assign(slots, Link(-1, -1, 0))
        for u in range(component.size):
            spend(self.clock, 4 * degree_of(component, u))
            for i in range(component.first[u], component.first[u + 1]):
                v = component.neighbours[i]
                self.link_of(u, v)[0] = Link(
                    min(u, v), max(u, v), REPELS if component.couplings[i] > 0 else ATTRACTS
                )
        for u in range(component.size):
            for v in neighbours_of(component, u)[:degree_of(component, u)]:
                outside += not self.list_common(component, u, v, common)
            if outside > MOST_OUTSIDE_TRIANGLES * component.neighbours.size() or self.must_stop():
                return False
        return True

    cdef int list_common(
        self, Component component, int u, int v, vector[int]& common
    ) except -1 nogil:
        """List the common neighbours that stars do not join to both. Return whether any exist."""
        cdef bint found = False
        cdef int w
        if degree_of(component, u) > degree_of(component, v):
            u, v = v, u
        spend(self.clock, 4 + 4 * degree_of(component, u))
        common.clear()
        for w in neighbours_of(component, u)[:degree_of(component, u)]:
            if self.flags(v, w):
                found = True
                if self.flags(u, w) & self.flags(v, w) & IN_A_STAR == 0:
                    common.push_back(w)
        return found

    cdef int add(self, Component component, Cluster cluster) except -1 nogil:
        """Unless another cluster has all its variables."""
        cdef int number, shared, u
        spend(self.clock, 20 * (1 + self.holders[cluster.members[0]].size()))
        for number in self.holders[cluster.members[0]]:
            shared = 0
            for u in cluster.members[:cluster.size]:
                shared += bit_of(&self.items[number], u) != 0
            if shared == cluster.size:
                return 0
        for u in cluster.members[:cluster.size]:
            self.holders[u].push_back(self.items.size())
        self.items.push_back(cluster)
        return 0

    cdef int add_star(self, Component component, int centre) except -1 nogil:
        cdef Cluster star
        cdef int u, v
        star.size, star.members[0] = 1, centre
        for u in neighbours_of(component, centre)[:degree_of(component, centre)]:
            star.members[star.size] = u
            star.size += 1
        for u in star.members[:star.size]:
            for v in star.members[:star.size]:
                if self.flags(u, v):
                    self.link_of(u, v).flags |= IN_A_STAR
        return self.add(component, star)

    cdef int add_squares(self, Component component, Cluster square) except -1 nogil:
        """Two triangles whose common coupler cancels leave a frustrated cycle of four."""
        cdef int u = square.members[0], v = square.members[1], w, z, path
        square.size = 4
        for w in neighbours_of(component, v)[:degree_of(component, v)]:
            spend(self.clock, 4 * degree_of(component, u))
            if self.must_stop():
                break
            for z in neighbours_of(component, u)[:degree_of(component, u)]:
                if self.flags(w, z) and w != u and z != v and not self.must_stop():
                    path = self.flags(u, v) ^ self.flags(v, w) ^ self.flags(w, z)
                    if (path ^ self.flags(z, u)) & REPELS:
                        square.members[2], square.members[3] = w, z
                        self.add(component, square)
        return 0

    cdef int add_cliques(
        self, Component component, Cluster clique, vector[int]& common
    ) except -1 nogil:
        """Add the maximal cliques that extend one. Return False if they are too large or many."""
        cdef vector[int] rest
        cdef int u, v
        if common.empty():
            self.add(component, clique)
            return not self.must_stop()
        if clique.size == LARGEST:
            return False
        clique.size += 1
        for u in common:
            if clique.size == 3 or u > clique.members[clique.size - 2]:
                spend(self.clock, 30 + 4 * common.size())
                clique.members[clique.size - 1] = u
                rest.clear()
                for v in common:
                    if self.must_stop():
                        return False
                    if self.flags(u, v) or clique.size == 3 and self.has_cancelled(component, u, v):
                        rest.push_back(v)
                if not self.add_cliques(component, clique, rest):
                    return False
        return True

    cdef int has_cancelled(self, Component component, int u, int v) except -1 nogil:
        """Whether a pair without a coupler looks like part of two cliques of four."""
        cdef vector[int] common
        cdef int coupled = 0, w, z
        if u == v:
            return False
        self.list_common(component, u, v, common)
        for w in common:
            spend(self.clock, 8 + 4 * common.size())
            if coupled == 4 or self.must_stop():
                break
            for z in common:
                if self.flags(w, z):
                    coupled += 1
                    break
        return coupled >= 4

    cdef inline bint must_stop(self) noexcept nogil:
        """Whether there are too many clusters, or they are too hard to find."""
        cdef size_t most = <size_t>MOST_CLUSTERS * self.size
        return self.items.size() > most or self.clock.work > self.give_up_at


cdef inline int* neighbours_of(Component component, int u) noexcept nogil:
    return component.neighbours.data() + component.first[u]


cdef bint is_sparse_and_mixed(Component component) noexcept nogil:
    cdef int repelling = 0
    cdef double coupling
    if component.couplings.size() > <size_t>HIGHEST_MEAN_DEGREE * component.size:
        return False
    for coupling in component.couplings:
        repelling += coupling > 0
    return repelling < MOST_REPELLING * component.couplings.size()


cdef inline int bit_of(Cluster* cluster, int u) noexcept nogil:
    cdef int place
    for place in range(cluster.size):
        if cluster.members[place] == u:
            return 1 << place
    return 0
