"""Search the sets free of conflicts, bounded by a fresh cover with cliques at each branch.

The *gain* of a candidate is the most that it can lower the energy: minus its bias, its couplers to
what is on, and half of its negative couplers to other candidates. Cliques of candidates are given
amounts that they pay towards the gain of each member, as in searches for heaviest cliques (Babel
1994). The search adds only candidates that are not paid off by the time the sum reaches the limit.

Proof. A set free of conflicts has at most one member of each clique. So the candidates that are
paid off gain together at most the sum of the amounts, and a state up to the limit has one of the
others. Some ground state is free of conflicts, and under `strict` each (`groups.pxi`).
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..components.components cimport Component, TreeSearch, degree_of, may_go_on, offer_state
from ..core.core cimport count_work, lowest_one, spend
# from groups: Groups, groups_of

cdef enum:
    MOST_WORDS = 16

cdef double FEWEST_CONFLICTS = 0.75  # as a share of the couplers

ctypedef pair[int, int64_t] Weighted


cdef struct Addition:
    int place  # that it turned on, or -1 at the root
    int64_t energy
    size_t first_branch
    uint64_t candidates[MOST_WORDS]


cdef class Cover(TreeSearch):
    # Variables are numbered by their place in `order`, and sets of them are rows of bits.
    cdef vector[int] order
    cdef int words
    cdef vector[uint64_t] conflicts
    cdef vector[vector[Weighted]] couplers  # those that are not conflicts
    cdef vector[vector[Weighted]] attractions  # half of each negative one
    cdef vector[int64_t] biases  # with the couplers to what is on
    cdef vector[int64_t] unpaid
    cdef vector[int] clique
    cdef vector[Weighted] branches  # of all open levels, each with the sum that pays it off
    cdef vector[char] state
    cdef vector[Addition] path

    cdef int set_up(self, Component component) except -1 nogil:
        cdef void* groups = groups_of(self)
        cdef uint64_t[MOST_WORDS] everything
        cdef double share = 2.0 * (<Groups>groups).conflict_count / component.neighbours.size()
        if component.size > 64 * MOST_WORDS or share < FEWEST_CONFLICTS:
            return False
        self.state.resize(component.size)
        self.arrange(component, <Groups>groups)
        self.copy(component, <Groups>groups)
        self.fill(everything)
        self.branches.clear()
        self.root_bound = -self.pay_off(everything, 0)
        return True

    cdef int arrange(self, Component component, Groups groups) except -1 nogil:
        """Put the variable with the most conflicts last, and so on among the others."""
        cdef vector[int] degrees
        cdef int place, u, most, i
        degrees.resize(component.size)
        self.order.resize(component.size)
        for i in range(<int>groups.conflicts.size()):
            degrees[component.neighbours[i]] += groups.conflicts[i]
        for place in range(component.size - 1, -1, -1):
            spend(self.clock, component.size)
            most = 0
            for u in range(component.size):
                most = u if degrees[u] >= degrees[most] else most
            self.order[place], degrees[most] = most, -1
            for i in range(component.first[most], component.first[most + 1]):
                degrees[component.neighbours[i]] -= groups.conflicts[i]
        return 0

    cdef int copy(self, Component component, Groups groups) except -1 nogil:
        cdef vector[int] place_of
        cdef int place, other, u, i
        self.words = (component.size + 63) // 64
        self.conflicts.assign(component.size * self.words, 0)
        self.couplers.clear()
        self.couplers.resize(component.size)
        self.attractions = self.couplers
        self.unpaid.resize(component.size)
        self.biases.resize(component.size)
        self.clique.resize(component.size)
        place_of.resize(component.size)
        for place in range(component.size):
            place_of[self.order[place]] = place
        for u in range(component.size):
            place = place_of[u]
            self.biases[place] = component.linear[u]
            spend(self.clock, 3 * degree_of(component, u))
            for i in range(component.first[u], component.first[u + 1]):
                other = place_of[component.neighbours[i]]
                if groups.conflicts[i]:
                    self.conflicts[place * self.words + (other >> 6)] |= bit(other)
                    continue
                self.couplers[place].push_back(Weighted(other, component.quadratic[i]))
                if component.quadratic[i] < 0:
                    self.attractions[place].push_back(Weighted(other, component.quadratic[i] // 2))
        return 0

    cdef void fill(self, uint64_t* candidates) noexcept nogil:
        cdef int place
        for place in range(self.words):
            candidates[place] = 0
        for place in range(<int>self.order.size()):
            candidates[place >> 6] |= bit(place)

    cdef int begin_pass(self, Component component) except -1 nogil:
        while not self.path.empty():
            self.leave()
        self.branches.clear()
        self.path.resize(1)
        cdef Addition* root = &self.path[0]
        root.place = -1
        self.fill(root.candidates)
        return self.enter(component, root)

    cdef int explore(self, Component component) except -1 nogil:
        cdef Addition* last
        while may_go_on(self, 10):
            last = &self.path[self.path.size() - 1]
            if self.branches.size() > last.first_branch and (
                last.energy - self.branches.back().second <= self.limit
            ):
                self.extend(component)
                continue
            self.leave()
            if self.path.empty():
                return True
        return False

    cdef int extend(self, Component component) except -1 nogil:
        cdef int place = self.branches.back().first, word
        self.branches.pop_back()
        self.path.resize(self.path.size() + 1)
        cdef Addition* choice = &self.path[self.path.size() - 1]
        cdef uint64_t* before = (choice - 1).candidates
        before[place >> 6] &= ~bit(place)
        for word in range(self.words):
            choice.candidates[word] = before[word] & ~self.conflicts[place * self.words + word]
        choice.place, choice.energy = place, (choice - 1).energy + self.biases[place]
        self.turn(place, 1)
        return self.enter(component, choice)

    cdef inline int enter(self, Component component, Addition* choice) except -1 nogil:
        choice.first_branch = self.branches.size()
        if choice.energy <= self.limit:
            offer_state(self, self.state.data())
        self.pay_off(choice.candidates, choice.energy - self.limit)
        return 0

    cdef inline int leave(self) except -1 nogil:
        self.branches.resize(self.path.back().first_branch)
        if self.path.back().place >= 0:
            self.turn(self.path.back().place, -1)
        self.path.pop_back()
        return 0

    cdef inline void turn(self, int place, int step) noexcept nogil:
        cdef Weighted coupler
        self.state[self.order[place]] = step > 0
        count_work(self.clock, self.couplers[place].size())
        for coupler in self.couplers[place]:
            self.biases[coupler.first] += step * coupler.second

    cdef int64_t pay_off(self, uint64_t* candidates, int64_t needed) except -1 nogil:
        """List the candidates that take a sum of `needed` or more, and return the whole sum."""
        cdef uint64_t[MOST_WORDS] waiting, fitting
        cdef uint64_t bits
        cdef uint64_t* row
        cdef int64_t* unpaid = self.unpaid.data()
        cdef int* clique = self.clique.data()
        cdef int words = self.words, first = 0, size, word, later, place
        cdef int64_t total = 0, amount, work = 0
        cdef Weighted coupler
        for word in range(words):
            waiting[word] = bits = candidates[word]
            while bits:
                place = 64 * word + lowest_one(bits)
                bits &= bits - 1
                amount = -self.biases[place]
                for coupler in self.attractions[place]:
                    if candidates[coupler.first >> 6] & bit(coupler.first):
                        amount -= coupler.second
                work += 2 + self.attractions[place].size()
                unpaid[place] = amount
                if amount <= 0:
                    waiting[word] &= ~bit(place)
                    if needed <= 0:
                        self.branches.push_back(Weighted(place, 0))
        while first < words:
            if not waiting[first]:
                first += 1
                continue
            size, amount = 0, unpaid[64 * first + lowest_one(waiting[first])]
            for word in range(first, words):
                fitting[word] = waiting[word]
            for word in range(first, words):
                while fitting[word]:
                    place = clique[size] = 64 * word + lowest_one(fitting[word])
                    size, amount = size + 1, min(amount, unpaid[place])
                    row = &self.conflicts[place * words]
                    for later in range(word, words):
                        fitting[later] &= row[later]
            total += amount
            work += 6 + size * (4 + words // 2)
            for place in clique[:size]:
                unpaid[place] -= amount
                if unpaid[place] == 0:
                    waiting[place >> 6] &= ~bit(place)
                    if total >= needed:
                        self.branches.push_back(Weighted(place, total))
        count_work(self.clock, work)
        return total


cdef inline uint64_t bit(int place) noexcept nogil:
    return <uint64_t>1 << (place & 63)
