# The lowest distinct states met so far, one bit of a word for each.

from libc.stdint cimport INT64_MAX, int8_t, int64_t, uint64_t
from libcpp.vector cimport vector

cimport cython

cdef enum:
    MOST_MEMBERS = 64


@cython.final
cdef class Population:
    cdef Landscape model
    cdef Clock clock
    cdef int count
    cdef vector[uint64_t] ups  # for each variable, the members in which it is +1
    cdef int64_t[MOST_MEMBERS] energies  # ascending: member k is bit k

    def __cinit__(self, Landscape model, Clock clock):
        self.model, self.clock = model, clock

    cdef int64_t lowest_energy(self) noexcept nogil:
        return self.energies[0] if self.count else INT64_MAX

    cdef int add(self, const int8_t* spins, int64_t energy) except -1 nogil:
        """A state goes before its equals, so that the population drifts across a plateau."""
        cdef int place = 0, member, u
        while place < self.count and self.energies[place] < energy:
            place += 1
        if place == MOST_MEMBERS:
            return 0
        for member in range(place, self.count):
            if self.energies[member] == energy and self.holds(member, spins):
                return 0
        self.ups.resize(self.model.size)
        self.count = min(self.count + 1, <int>MOST_MEMBERS)
        for member in range(self.count - 1, place, -1):
            self.energies[member] = self.energies[member - 1]
        self.energies[place] = energy
        cdef uint64_t* ups = self.ups.data()
        cdef uint64_t lower = lowest_bits(place)
        for u in range(self.model.size):
            ups[u] = ups[u] & lower | (ups[u] & ~lower) << 1 | <uint64_t>(spins[u] > 0) << place
        return spend(self.clock, 100 + self.model.size)

    cdef bint holds(self, int member, const int8_t* spins) noexcept nogil:
        cdef int u
        for u in range(self.model.size):
            if <bint>(self.ups[u] >> member & 1) != (spins[u] > 0):
                return False
        return True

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
