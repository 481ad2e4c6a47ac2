"""Turn off the conflicts of a variable that are its images under symmetries of the component.

Proof. A ground state with the fewest variables on is free of conflicts. If it has such an image on,
the symmetry turns it into another with the variable itself on, and so with its conflicts off.
That fixes the first city of a tour or the first colour of a vertex. It loses ground states, so
`strict` never does it.

Colour refinement only proposes a permutation. Each is checked against every bias before use:
couplers exactly, and linear biases by classes that each span a tie at most. What is left after
turning variables off is a model like any other, so the rule goes on with its symmetries.
"""

from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..components.components cimport Component, ComponentRule, affords, degree_of, propose
from ..core.core cimport draw, spend
# from groups: Groups, groups_of, is_within_tie

ctypedef pair[uint64_t, int] Coloured

cdef enum:
    MOST_FAILURES = 6  # searches for a permutation, in one turn


cdef class Symmetry(ComponentRule):
    # A colour is a hash. A variable that has been turned off has colour 0.
    cdef vector[uint64_t] colours, tints  # by variable; by coupler
    cdef vector[int] image, orbit_of
    cdef vector[char] tried
    cdef vector[uint64_t] bias_colours  # before refinement
    cdef double spread  # of the biases of one colour
    cdef int failures

    cdef int examine(self, Component component) except -1 nogil:
        cdef int chosen
        if component.graph.strict:
            return 0
        cdef void* groups = groups_of(self)
        if not ((<Groups>groups).conflict_count and affords(self, 2 * self.clock.work)):
            return 0
        self.colours.assign(component.size, 1)
        self.tried.assign(component.size, False)
        self.failures = 0
        self.colour_by_biases(component)
        while self.failures < MOST_FAILURES and self.refine(component, self.colours):
            chosen = self.choose(component, <Groups>groups)
            if chosen < 0:
                break
            self.tried[chosen] = True
            self.turn_off_images(component, <Groups>groups, chosen)
        return 0

    cdef int colour_by_biases(self, Component component) except -1 nogil:
        """Sums in different orders round differently, so biases that tie get one colour."""
        cdef vector[pair[double, int]] ranked
        cdef uint64_t bits, colour = 1
        cdef double coupling, spread = 0
        cdef int u, k, lowest = 0  # of this colour
        spend(self.clock, 30 * component.size + 2 * component.couplings.size())
        for u in range(component.size):
            ranked.push_back(pair[double, int](component.biases[u], u))
        sort(ranked.begin(), ranked.end())
        for k in range(1, component.size):
            if have_same_bias(component, ranked[lowest].second, ranked[k].second):
                spread = max(spread, ranked[k].first - ranked[lowest].first)
            else:
                colour, lowest = colour + 1, k
            self.colours[ranked[k].second] = colour
        self.bias_colours = self.colours
        self.spread = spread
        self.tints.clear()
        for coupling in component.couplings:
            coupling /= component.couplings[0]
            memcpy(&bits, &coupling, 8)
            self.tints.push_back(draw(&bits) | 1)
        return 0

    cdef int choose(self, Component component, Groups groups) except -2 nogil:
        """The variable with most conflicts of its own colour; among equals, with most conflicts."""
        cdef pair[int, int] best, score
        cdef int chosen = -1, u, i
        spend(self.clock, component.neighbours.size())
        for u in range(component.size):
            if self.colours[u] and not self.tried[u]:
                score.first = score.second = 0
                for i in range(component.first[u], component.first[u + 1]):
                    if groups.conflicts[i]:
                        score.first += self.colours[component.neighbours[i]] == self.colours[u]
                        score.second += 1
                if score.first and (chosen < 0 or score > best):
                    chosen, best = u, score
        return chosen

    cdef int turn_off_images(self, Component component, Groups groups, int chosen) except -1 nogil:
        cdef vector[int] images
        cdef int u, i
        self.orbit_of.clear()
        for u in range(component.size):
            self.orbit_of.push_back(u)
        for i in range(component.first[chosen], component.first[chosen + 1]):
            u = component.neighbours[i]
            if not groups.conflicts[i] or self.colours[u] != self.colours[chosen]:
                continue
            if self.orbit(u) != self.orbit(chosen) and self.failures < MOST_FAILURES:
                if self.find_symmetry(component, chosen, u):
                    self.join_orbits()
                else:
                    self.failures += 1
            if self.orbit(u) == self.orbit(chosen):
                images.push_back(u)
        for u in images:
            propose(self.found, component.size, u, False)
            self.found.loss, self.colours[u] = self.spread, 0
        return 0

    cdef int orbit(self, int u) noexcept nogil:
        while self.orbit_of[u] != u:
            self.orbit_of[u] = self.orbit_of[self.orbit_of[u]]
            u = self.orbit_of[u]
        return u

    cdef void join_orbits(self) noexcept nogil:
        cdef int u, root
        for u in range(<int>self.image.size()):
            root = self.orbit(u)
            self.orbit_of[root] = self.orbit(self.image[u])

    cdef int find_symmetry(self, Component component, int source, int target) except -1 nogil:
        """Single out one variable on each side and refine, until the colours pair all off.

        What is still alike is first paired in order, which is right if it is interchangeable.
        """
        cdef vector[uint64_t] sources = self.colours, targets = self.colours
        cdef vector[Coloured] left, right
        cdef int depth = 1, k, first
        self.image.resize(component.size)
        while True:
            sources[source] = targets[target] = draw(&sources[source]) | 1
            if not (self.refine(component, sources) and self.refine(component, targets)):
                return False
            sort_by_colour(sources, left)
            sort_by_colour(targets, right)
            first = -1
            for k in range(component.size):
                if left[k].first != right[k].first:
                    return False
                self.image[left[k].second] = right[k].second
                if first < 0 and k and left[k].first and left[k].first == left[k - 1].first:
                    first = k - 1
            if first < 0 or depth & (depth - 1) == 0:
                if self.keeps_biases(component):
                    return True
            if first < 0:
                return False
            depth += 1
            source, target = left[first].second, right[first].second

    cdef int refine(self, Component component, vector[uint64_t]& colours) except -1 nogil:
        """Hash each colour with its neighbours', until that splits none or the turn ends."""
        cdef vector[uint64_t] before, ranked
        cdef uint64_t total
        cdef int count = 0, count_before = -1, u, i
        while count > count_before:
            if not affords(self, 1):
                return False
            spend(self.clock, component.neighbours.size() + 30 * component.size)
            before = colours
            for u in range(component.size):
                if before[u]:
                    total = before[u]
                    for i in range(component.first[u], component.first[u + 1]):
                        total += self.tints[i] * before[component.neighbours[i]]
                    colours[u] = draw(&total) | 1
            ranked = colours
            sort(ranked.begin(), ranked.end())
            count_before, count = count, 1
            for u in range(1, component.size):
                count += ranked[u] != ranked[u - 1]
        return True

    cdef int keeps_biases(self, Component component) except -1 nogil:
        """Whether `image` is a symmetry of what is not turned off."""
        cdef vector[double] row
        cdef int u, v, i
        row.resize(component.size)
        for u in range(component.size):
            v = self.image[u]
            if not self.colours[u]:
                continue
            if not self.colours[v] or self.bias_colours[u] != self.bias_colours[v]:
                return False
            spend(self.clock, 3 * degree_of(component, u))
            for i in range(component.first[v], component.first[v + 1]):
                row[component.neighbours[i]] = component.couplings[i]
            # A permutation that takes every coupler to an equal one has met them all.
            for i in range(component.first[u], component.first[u + 1]):
                if self.colours[component.neighbours[i]]:
                    if row[self.image[component.neighbours[i]]] != component.couplings[i]:
                        return False
            for i in range(component.first[v], component.first[v + 1]):
                row[component.neighbours[i]] = 0
        return True


cdef inline bint have_same_bias(Component component, int u, int v) noexcept nogil:
    cdef double magnitude = (component.magnitudes[u] + component.magnitudes[v]) / 2
    cdef double gap = fabs(component.biases[u] - component.biases[v])
    return gap <= component.graph.spare and is_within_tie(component.graph, -gap, magnitude)


cdef int sort_by_colour(vector[uint64_t]& colours, vector[Coloured]& ranked) except -1 nogil:
    cdef int u
    ranked.clear()
    for u in range(<int>colours.size()):
        ranked.push_back(Coloured(colours[u], u))
    sort(ranked.begin(), ranked.end())
    return 0
