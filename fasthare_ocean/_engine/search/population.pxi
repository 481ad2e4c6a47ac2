# The lowest distinct states met so far, one bit of a word for each.

cimport cython
from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint64_t
from libc.string cimport memset
from libcpp.vector cimport vector

from ..core.core cimport Clock, spend
# from landscape: Landscape, refill
# from recombination: Clusters

cdef enum:
    MOST_MEMBERS = 64

cdef double ALIKE = 0.2  # of the mean distance to the members


@cython.final
cdef class Population:
    cdef Landscape model
    cdef Clock clock
    cdef int count
    cdef vector[uint64_t] ups  # for each variable, the members in which it is +1
    cdef uint64_t newcomers  # the members that have come since `copy`
    cdef int64_t[MOST_MEMBERS] energies  # ascending: member k is bit k

    def __cinit__(self, Landscape model, Clock clock):
        self.model, self.clock = model, clock

    cdef int64_t lowest_energy(self) noexcept nogil:
        return self.energies[0] if self.count else INT64_MAX

    cdef int add(self, const int8_t* spins, int64_t energy) except -1 nogil:
        """A state competes with a member that is much like it, or else with the highest.

        It wins a tie, so that the population drifts across a plateau. Returns whether it is news:
        the lowest state yet, or a member like no other.
        """
        cdef int place = 0, member, u
        while place < self.count and self.energies[place] < energy:
            place += 1
        if place == MOST_MEMBERS:
            return False
        self.ups.resize(self.model.size)
        spend(self.clock, 200 + 4 * <int64_t>self.model.size)
        cdef int rival = self.look_alike(spins)
        cdef bint is_news = rival < 0 or energy < self.lowest_energy()
        if rival < 0:
            self.count = min(self.count + 1, <int>MOST_MEMBERS)
            rival = self.count - 1
        if rival < place:
            return False
        for member in range(rival, place, -1):
            self.energies[member] = self.energies[member - 1]
        self.energies[place] = energy
        cdef uint64_t* ups = self.ups.data()
        cdef uint64_t moved = lowest_bits(rival) & ~lowest_bits(place)
        cdef uint64_t staying = lowest_bits(place) | ~lowest_bits(rival + 1)
        for u in range(self.model.size):
            ups[u] = ups[u] & staying | (ups[u] & moved) << 1 | <uint64_t>(spins[u] > 0) << place
        self.newcomers = self.newcomers & staying | (self.newcomers & moved) << 1 | 1ULL << place
        return is_news

    cdef int copy(self, Population other) except -1 nogil:
        self.ups.assign(other.ups.begin(), other.ups.end())
        self.count, self.energies, self.newcomers = other.count, other.energies, 0
        return 0

    cdef void read(self, int member, int8_t* spins) noexcept nogil:
        cdef int u
        for u in range(self.model.size):
            spins[u] = 2 * (self.ups[u] >> member & 1) - 1

    cdef int look_alike(self, const int8_t* spins) noexcept nogil:
        """The member nearest to a state if it is much nearer than the others, or else -1."""
        cdef const uint64_t* ups = self.ups.data()
        cdef int64_t[MOST_MEMBERS] distances
        cdef uint64_t[8] tallies  # a byte for each member
        cdef uint64_t unlike
        cdef int64_t total = 0
        cdef int size = self.model.size, first = 0, nearest = 0, member, u, k
        memset(distances, 0, sizeof(distances))
        while first < size:
            memset(tallies, 0, sizeof(tallies))
            for u in range(first, min(first + 255, size)):
                unlike = ups[u] ^ -<uint64_t>(spins[u] > 0)
                for k in range(8):
                    tallies[k] += unlike >> k & 0x0101010101010101ULL
            for member in range(self.count):
                distances[member] += tallies[member & 7] >> (member & 56) & 255
            first += 255
        for member in range(self.count):
            total += min(distances[member], size - distances[member])
            if distances[member] < distances[nearest]:
                nearest = member
        return nearest if self.count and distances[nearest] * self.count <= ALIKE * total else -1

    cdef int gather(self, int lanes, vector[uint64_t]& ups) except -1 nogil:
        """Fill so many bits of each word with the lowest members, repeated if they are too few."""
        cdef int u, filled
        cdef uint64_t bits
        refill(ups, self.model.size)
        for u in range(self.model.size if lanes else 0):
            bits, filled = self.ups[u] & lowest_bits(self.count), self.count
            while filled < lanes:
                bits, filled = bits | bits << filled, 2 * filled
            ups[u] = bits & lowest_bits(lanes)
        return spend(self.clock, 3 * <int64_t>self.model.size)

    cdef void compare(self, int parents, int8_t* lowest, uint64_t* differences) noexcept nogil:
        """Write the lowest member, and for each variable the parents that differ from it."""
        cdef int u
        for u in range(self.model.size):
            lowest[u] = 2 * (self.ups[u] & 1) - 1
            differences[u] = (self.ups[u] ^ -(self.ups[u] & 1)) & lowest_bits(parents)

    cdef int hand_down(
        self, int parents, Clusters clusters, Population heirs, int64_t lowest
    ) except -1 nogil:
        """Make the parents a population of their clusters' model, where the best has `lowest`."""
        cdef int member, u
        heirs.ups.resize(clusters.count)
        for u in clusters.members:
            heirs.ups[clusters.cluster_of[u]] = ~clusters.differences[u]
        for member in range(parents):
            heirs.energies[member] = self.energies[member] - self.energies[0] + lowest
        heirs.count = parents
        return 0


cdef inline uint64_t lowest_bits(int count) noexcept nogil:
    return (1ULL << count) - 1 if count < 64 else ~0ULL
