"""Looks for an order in which to eliminate the variables of a component with small tables.

A trial takes next the variable that adds the fewest couplers for each neighbour. That suits a graph
like a tree, but on a lattice it starts many holes, whose rims are wide when they meet. So later
trials add a slope along an *axis*, and sweep from one side to the other. An axis is the difference
of the distances from two far corners. One more trial takes the least degree instead, and the rest
tilt and smooth the best one's heights, as in a hill climb. Any order is correct.
"""

cimport cython
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..components.components cimport Component, degree_of
from ..core.core cimport (
    Clock, Ranking, draw_below, draw_fraction, exponential, ranked, spend, take_best
)

cdef enum:
    WIDEST = 34  # neighbours of a variable, when it goes
    WIDEST_FRONT = 44  # of a plain sweep, for a trial along its axis to have a chance
    CORNERS = 4
    AXES = CORNERS * (CORNERS - 1) // 2
    SMOOTHINGS = 4
    FIRST_TRIALS = 2 + 3 * AXES
    MOST_TRIALS = 60


@cython.final
cdef class EliminationOrder:
    cdef Clock clock
    cdef int trials
    cdef double entries  # in all tables of the best order, or 0 if there is none yet
    cdef vector[int] order
    cdef vector[vector[int]] separators  # by variable: its neighbours when it goes

    cdef vector[vector[int]] distances  # from each corner
    cdef vector[vector[int]] neighbours
    cdef vector[double] heights, best_heights
    cdef uint64_t seed
    cdef vector[int64_t] entry_of, marks
    cdef int64_t mark
    cdef Ranking ranking

    cdef int try_next(self, Component component) except -1 nogil:
        cdef int axis = (self.trials - 1) % AXES, slope = (self.trials - 1) // AXES
        self.heights.assign(component.size, 0)
        self.trials += 1
        if self.trials > FIRST_TRIALS and self.entries:
            self.vary(component)
        elif 1 < self.trials < FIRST_TRIALS:
            self.lay_axis(component, axis, 6 if slope == 0 else 2 if slope == 1 else 20)
            if front_of(component, self.clock, self.heights) > WIDEST_FRONT:
                return 0
        return self.eliminate_all(component)

    cdef int lay_axis(self, Component component, int axis, double slope) except -1 nogil:
        cdef int corner = 1, u
        if self.distances.empty():
            find_corners(component, self.clock, self.distances)
        while axis >= corner:
            axis, corner = axis - corner, corner + 1
        for u in range(component.size):
            self.heights[u] = slope * (self.distances[corner][u] - self.distances[axis][u])
        return self.smooth(component, SMOOTHINGS)

    cdef int vary(self, Component component) except -1 nogil:
        cdef double factor = exponential(draw_fraction(&self.seed) - 0.5)
        cdef int u
        for u in range(component.size):
            self.heights[u] = factor * self.best_heights[u]
        return self.smooth(component, 10 * draw_below(&self.seed, 3))

    cdef int smooth(self, Component component, int times) except -1 nogil:
        cdef vector[double] before
        cdef int u, i
        for _ in range(times):
            spend(self.clock, 4 * component.size + component.neighbours.size())
            before = self.heights
            for u in range(component.size):
                for i in range(component.first[u], component.first[u + 1]):
                    self.heights[u] += before[component.neighbours[i]]
                self.heights[u] /= 1 + degree_of(component, u)
        return 0

    cdef int eliminate_all(self, Component component) except -1 nogil:
        """Keep the order, if it is the best so far."""
        cdef int* listed = component.neighbours.data()
        cdef double entries = 0
        cdef vector[int] order
        cdef bint is_current
        cdef int u, v
        self.neighbours.resize(component.size)
        self.marks.resize(component.size)
        self.entry_of.resize(component.size)
        self.ranking = Ranking()
        for u in range(component.size):
            self.neighbours[u].assign(listed + component.first[u], listed + component.first[u + 1])
        for u in range(component.size):
            spend(self.clock, self.rank(u))
        while not self.ranking.empty() and entries < (self.entries or INFINITY):
            is_current = self.ranking.top() == self.entry_of[self.ranking.top() & 0x7FFFFFFF]
            u = take_best(self.ranking)
            if is_current:
                self.entry_of[u] = -1
                order.push_back(u)
                entries += ldexp(1, self.neighbours[u].size())
                for v in self.neighbours[u]:
                    spend(self.clock, self.hand_over(u, v))
                for v in self.neighbours[u]:
                    spend(self.clock, self.rank(v))
        if order.size() == <size_t>component.size and entries < (self.entries or INFINITY):
            self.entries, self.order, self.best_heights = entries, order, self.heights
            self.separators.swap(self.neighbours)
        return 0

    cdef void mark_neighbours(self, int u) noexcept nogil:
        cdef int v
        self.mark += 1
        for v in self.neighbours[u]:
            self.marks[v] = self.mark

    cdef int hand_over(self, int u, int v) except -1 nogil:
        """Replace u, among the neighbours of v, by its own. Return the work."""
        cdef vector[int]* own = &self.neighbours[v]
        cdef int i = 0, w
        self.mark_neighbours(v)
        for w in self.neighbours[u]:
            if w != v and self.marks[w] != self.mark:
                own.push_back(w)
        while own[0][i] != u:
            i += 1
        own[0][i] = own.back()
        own.pop_back()
        return 30 + 2 * own.size()

    cdef int rank(self, int u) except -1 nogil:
        """Queue a variable, unless it has too many neighbours. Return the work."""
        cdef int degree = self.neighbours[u].size(), missing = degree * (degree - 1), work = 0, v, w
        self.entry_of[u] = -1
        if degree > WIDEST:
            return 1
        self.mark_neighbours(u)
        cdef const int64_t* marks = self.marks.data()
        for v in self.neighbours[u]:
            work += self.neighbours[v].size()
            for w in self.neighbours[v]:
                missing -= marks[w] == self.mark
        cdef double fill = degree if self.trials == FIRST_TRIALS else missing / (degree + 1.0)
        self.entry_of[u] = ranked(-self.heights[u] - fill, u)
        self.ranking.push(self.entry_of[u])
        return 80 + work * 2 // 3


cdef int find_corners(
    Component component, Clock clock, vector[vector[int]]& distances
) except -1 nogil:
    """Each is the variable farthest from those before. The first is farthest from variable 0."""
    cdef vector[int] nearest, distance, queue
    cdef int corner = 0, number, done, u, i
    for number in range(CORNERS + 1):
        spend(clock, 10 * component.size + 2 * component.neighbours.size())
        distance.assign(component.size, -1)
        distance[corner] = 0
        queue.assign(1, corner)
        for done in range(component.size):
            u = queue[done]
            for i in range(component.first[u], component.first[u + 1]):
                if distance[component.neighbours[i]] < 0:
                    distance[component.neighbours[i]] = distance[u] + 1
                    queue.push_back(component.neighbours[i])
        if number:
            distances.push_back(distance)
        if number < 2:
            nearest = distance
        for u in range(component.size):
            nearest[u] = min(nearest[u], distance[u])
        for u in range(component.size):
            corner = u if nearest[u] > nearest[corner] else corner
    return 0


cdef int front_of(Component component, Clock clock, vector[double]& heights) except -1 nogil:
    """The most variables that are above some height, with a neighbour below it."""
    cdef vector[int64_t] events
    cdef int front = 0, widest = 0, u, i
    cdef int64_t event
    cdef double lowest
    for u in range(component.size):
        lowest = heights[u]
        for i in range(component.first[u], component.first[u + 1]):
            lowest = min(lowest, heights[component.neighbours[i]])
        events.push_back(ranked(lowest, 1))
        events.push_back(ranked(heights[u], 0))
    sort(events.begin(), events.end())
    for event in events:
        front += 1 if event & 1 else -1
        widest = max(widest, front)
    spend(clock, 100 * component.size + component.neighbours.size())
    return widest
