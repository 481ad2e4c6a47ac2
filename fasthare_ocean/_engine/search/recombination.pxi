# The best child of several states.
#
# Merge the ends of each coupler on whose relative sign all the parents agree, and fix each variable
# on whose sign they agree. What is left is a smaller and sparser Ising model of whole clusters,
# which holds every parent and in which all ones is the best of them. With two parents no coupler is
# left, so each cluster simply takes its better side.

cimport cython
from libc.stdint cimport int8_t, int64_t, uint64_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, spend
# from landscape: Landscape, refill
# from walker: Walker

cdef enum:
    FIXED = -1
    UNSEEN = -2


@cython.final
cdef class Clusters:
    cdef Landscape model
    cdef Clock clock
    cdef vector[uint64_t] differences  # for each variable, the parents unlike the best
    cdef vector[int] cluster_of
    cdef vector[int] members  # of one cluster after another
    cdef int count
    cdef vector[int64_t] arc_to  # each cluster's last place among the arcs of the small model

    def __cinit__(self, Landscape model, Clock clock):
        self.model, self.clock = model, clock

    cdef int reserve(self) except -1 nogil:
        self.differences.resize(self.model.size)
        self.cluster_of.resize(self.model.size)
        self.members.reserve(self.model.size)
        return 0

    cdef int cross(self, Walker walker, const int8_t* other) except -1 nogil:
        """Move the walker to its best child with another state."""
        cdef int size = self.model.size, unlike = 0, u
        for u in range(size):
            unlike += walker.spins[u] != other[u]
        self.flip_clusters(walker, other, 1)
        # Without fields a state is as good as its mirror image, which may be the nearer one.
        if 3 * <int64_t>unlike > size:
            self.flip_clusters(walker, other, -1)
        return 0

    cdef int flip_clusters(self, Walker walker, const int8_t* other, int side) except -1 nogil:
        cdef const int* neighbours = self.model.neighbours.data()
        cdef const int64_t* couplings = self.model.couplings.data()
        cdef const int8_t* spins = walker.spins.data()
        cdef const uint64_t* differences = self.differences.data()
        cdef int64_t gain = 0, field, arc
        cdef int start = 0, end, u, v
        for u in range(self.model.size):
            self.differences[u] = spins[u] != side * other[u]
        self.find()
        for end in range(1, <int>self.members.size() + 1):
            u = self.members[end - 1]
            field = self.model.fields[u]
            for arc in range(self.model.first[u], self.model.first[u + 1]):
                v = neighbours[arc]
                field += couplings[arc] * spins[v] * <int64_t>(1 - differences[v])
            gain += spins[u] * field
            if end == <int>self.members.size() or (
                self.cluster_of[self.members[end]] != self.cluster_of[u]
            ):
                if gain > 0:
                    for u in range(start, end):
                        walker.flip(self.members[u])
                start, gain = end, 0
        return 0

    cdef int find(self) except -1 nogil:
        """Join neighbours that have the same differences. Returns the number of clusters."""
        cdef const int* neighbours = self.model.neighbours.data()
        cdef const uint64_t* differences = self.differences.data()
        cdef int64_t work = 3 * <int64_t>self.model.size, arc
        cdef int root, u, v
        cdef size_t reached = 0
        cdef int* cluster_of = self.cluster_of.data()
        for u in range(self.model.size):
            cluster_of[u] = UNSEEN if differences[u] else FIXED
        self.members.clear()
        self.count = 0
        for root in range(self.model.size):
            if cluster_of[root] != UNSEEN:
                continue
            cluster_of[root] = self.count
            self.members.push_back(root)
            while reached < self.members.size():
                u = self.members[reached]
                reached += 1
                work += 20 + 2 * (self.model.first[u + 1] - self.model.first[u])
                for arc in range(self.model.first[u], self.model.first[u + 1]):
                    v = neighbours[arc]
                    if (cluster_of[v] == UNSEEN) & (differences[v] == differences[root]):
                        cluster_of[v] = self.count
                        self.members.push_back(v)
            self.count += 1
        spend(self.clock, work)
        return self.count

    cdef int contract(self, const int8_t* best, Landscape small) except -1 nogil:
        """Write the model of the clusters. Its spin -1 flips a cluster of the best parent."""
        cdef int64_t arc, coupling
        cdef int u, v, own, other
        small.size = self.count
        refill(small.fields, self.count)
        refill(small.first, <size_t>self.count + 1)
        refill(self.arc_to, self.count)
        small.neighbours.clear()
        small.couplings.clear()
        for u in self.members:
            own = self.cluster_of[u]
            small.fields[own] += self.model.fields[u] * best[u]
            for arc in range(self.model.first[u], self.model.first[u + 1]):
                v = self.model.neighbours[arc]
                other, coupling = self.cluster_of[v], self.model.couplings[arc] * best[u] * best[v]
                if other == FIXED:
                    small.fields[own] += coupling
                elif other == own:
                    continue
                elif self.arc_to[other] > small.first[own]:
                    small.couplings[self.arc_to[other] - 1] += coupling
                else:
                    small.neighbours.push_back(other)
                    small.couplings.push_back(coupling)
                    self.arc_to[other] = small.couplings.size()
            small.first[own + 1] = small.couplings.size()
        small.arcs = small.couplings.size()
        return spend(self.clock, 4 * self.model.pass_work())

    cdef void lift(self, const int8_t* small, int8_t* best) noexcept nogil:
        """Turn the best parent into the child that a state of the clusters stands for."""
        cdef int u
        for u in self.members:
            best[u] *= small[self.cluster_of[u]]
