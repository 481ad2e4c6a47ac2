# The integers that a model spells in bits, such as slack, times and fixed-point numbers.
#
# If the biases of some coupled variables are proportional, the energy depends only on their
# weighted sum. Where that reaches every whole number in a range, the variables are the *digits* of
# one integer. Any other variable is an integer of one digit. A wrong guess only weakens the search.
#
# A step d of an integer costs d (slope + curvature d). Some integers, no two of them coupled, are
# *followers*: each always takes its best value. Slack has the fewest neighbours, so it comes first.

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int8_t, int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..core.core cimport Clock, draw_fraction, spend
# from landscape: Landscape, refill
# from walker: Walker

cdef double PROPORTION_ERROR = 2.0 ** -42


cdef struct Integer:
    double value, top  # from 0 to top
    double slope, curvature
    double compliance  # its best step for each unit of slope
    int64_t first_arc, first_leading_arc  # the arcs to followers come first
    int first_digit  # the lightest comes first
    bint follows


cdef struct Projection:  # of a variable's biases, on two random directions
    double x, y
    double along_x, along_y  # this variable's part of the directions
    double norm


@cython.final
cdef class Integers:
    cdef Landscape model
    cdef Clock clock
    cdef int count
    cdef vector[Integer] items  # and one more, which ends the last one's arcs and digits
    cdef vector[int] neighbours
    cdef vector[double] couplings
    cdef vector[int] digits
    cdef vector[double] weights  # of each variable in its integer; negative if it counts at -1
    cdef vector[int] integer_of
    cdef vector[int] leaders  # the integers that do not follow
    cdef vector[Projection] projections
    cdef vector[pair[double, int]] order

    def __cinit__(self, Landscape model, Clock clock):
        self.model, self.clock = model, clock

    cdef int find(self) except -1 nogil:
        """Returns whether any integer has several digits. If none has, nothing else is set up."""
        cdef int u
        self.project()
        self.items.clear()
        self.digits.clear()
        refill(self.weights, self.model.size)
        refill(self.integer_of, self.model.size)
        for u in range(self.model.size):
            while not self.weights[u]:
                self.gather_digits(u)
        self.count = self.items.size()
        spend(self.clock, 6 * self.model.pass_work())
        if self.count == self.model.size:
            return False
        self.items.resize(self.count + 1)
        self.items[self.count].first_digit = self.model.size
        self.choose_followers()
        self.couple()
        return True

    cdef int project(self) except -1 nogil:
        cdef uint64_t seed = 0
        cdef int64_t arc
        cdef Projection* own
        cdef Projection* other
        cdef double coupling
        cdef int u
        self.projections.resize(self.model.size)
        for u in range(self.model.size):
            self.projections[u].along_x = 2 * draw_fraction(&seed) - 1
            self.projections[u].along_y = 2 * draw_fraction(&seed) - 1
        for u in range(self.model.size):
            own = &self.projections[u]
            own.x, own.y, own.norm = self.model.fields[u], 0, fabs(<double>self.model.fields[u])
            for arc in range(self.model.first[u], self.model.first[u + 1]):
                other = &self.projections[self.model.neighbours[arc]]
                coupling = self.model.couplings[arc]
                own.x += coupling * other.along_x
                own.y += coupling * other.along_y
                own.norm += fabs(coupling)
        return 0

    cdef double proportion(self, int u, int v, double coupling) noexcept nogil:
        """The factor from u's other biases to v's, or 0 if there is none."""
        cdef const Projection* a = &self.projections[u]
        cdef const Projection* b = &self.projections[v]
        cdef double ax = a.x - coupling * b.along_x, ay = a.y - coupling * b.along_y
        cdef double bx = b.x - coupling * a.along_x, by = b.y - coupling * a.along_y
        cdef double error = PROPORTION_ERROR * a.norm * b.norm + self.degree(u) * (a.norm + b.norm)
        if fabs(ax * by - ay * bx) > error or fabs(ax * bx + ay * by) < 1000 * error:
            return 0
        return (ax * bx + ay * by) / (ax * ax + ay * ay)

    cdef inline int64_t degree(self, int u) noexcept nogil:
        return self.model.first[u + 1] - self.model.first[u]

    cdef int gather_digits(self, int u) except -1 nogil:
        """Make an integer of the lightest free variables that are proportional to u, or of u."""
        cdef Integer item = Integer(0, 0, 0, 0, 0, 0, 0, self.digits.size(), False)
        cdef pair[double, int] entry
        cdef int64_t arc
        cdef double factor, weight
        cdef int v
        self.order.clear()
        self.order.push_back(pair[double, int](1, u + 1))
        for arc in range(self.model.first[u], self.model.first[u + 1]):
            v = self.model.neighbours[arc]
            if self.degree(v) == self.degree(u) and not self.weights[v]:
                factor = self.proportion(u, v, self.model.couplings[arc])
                if factor * self.model.couplings[arc] > 0:  # or the energy is not convex in them
                    entry.first, entry.second = fabs(factor), v + 1 if factor > 0 else -v - 1
                    self.order.push_back(entry)
        if self.order.size() > 1:
            sort(self.order.begin(), self.order.end())
            spend(self.clock, 4 * self.degree(u) + 20 * self.order.size())
        for entry in self.order:
            factor = entry.first / self.order[0].first
            if factor > item.top + 1.5 or item.top > 2.0 ** 40:
                break
            weight = <int64_t>(factor + 0.5)
            if fabs(weight - factor) <= 1e-6 * weight:
                v = abs(entry.second) - 1
                self.weights[v] = weight if entry.second > 0 else -weight
                self.integer_of[v] = self.items.size()
                self.digits.push_back(v)
                item.top += weight
        self.items.push_back(item)
        return 0

    cdef inline int heaviest(self, int integer) noexcept nogil:
        """The digit whose biases rounding has changed least."""
        return self.digits[self.items[integer + 1].first_digit - 1]

    cdef int choose_followers(self) except -1 nogil:
        cdef pair[double, int] entry
        cdef int64_t arc
        cdef int i, u
        self.order.clear()
        self.leaders.clear()
        for i in range(self.count):
            entry.first, entry.second = self.degree(self.heaviest(i)) + 1 / self.items[i].top, i
            self.order.push_back(entry)
        sort(self.order.begin(), self.order.end())
        for entry in self.order:
            i, u = entry.second, self.heaviest(entry.second)
            for arc in range(self.model.first[u], self.model.first[u + 1]):
                if self.items[self.integer_of[self.model.neighbours[arc]]].follows:
                    self.leaders.push_back(i)
                    break
            else:
                self.items[i].follows = True
        return spend(self.clock, self.model.pass_work() + 50 * <int64_t>self.count)

    cdef int couple(self) except -1 nogil:
        cdef Integer* item
        cdef int64_t arc
        cdef double coupling
        cdef int i, j, u, v, leading
        self.neighbours.clear()
        self.couplings.clear()
        for i in range(self.count):
            item, u = &self.items[i], self.heaviest(i)
            item.first_arc = self.neighbours.size()
            for leading in range(2):
                item.first_leading_arc = self.neighbours.size()
                for arc in range(self.model.first[u], self.model.first[u + 1]):
                    v = self.model.neighbours[arc]
                    j = self.integer_of[v]
                    coupling = 4.0 * self.model.couplings[arc] / (self.weights[u] * self.weights[v])
                    if j == i:
                        item.curvature = coupling / 2
                    elif v == self.heaviest(j) and self.items[j].follows != <bint>leading:
                        self.neighbours.push_back(j)
                        self.couplings.push_back(coupling)
            item.compliance = -0.5 / item.curvature if item.curvature > 0 else -1e9
        self.items[self.count].first_arc = self.neighbours.size()
        return spend(self.clock, 4 * self.model.pass_work())

    cdef void read(self, Walker walker) noexcept nogil:
        """Take the values and slopes of a walker's state."""
        cdef Integer* item
        cdef int i, k, u
        for i in range(self.count):
            item = &self.items[i]
            item.value = 0
            for k in range(item.first_digit, self.items[i + 1].first_digit):
                u = self.digits[k]
                item.value += fabs(self.weights[u]) * (self.weights[u] * walker.spins[u] > 0)
            # A digit's field lacks its own part of the square.
            u = self.heaviest(i)
            item.slope = 2.0 * walker.fields[u] / self.weights[u]
            item.slope += item.curvature * self.weights[u] * walker.spins[u]

    cdef void write(self, const double* values, int8_t* spins) noexcept nogil:
        cdef double rest, weight
        cdef int i, k
        for i in range(self.count):
            rest = values[i]
            for k in range(self.items[i + 1].first_digit - 1, self.items[i].first_digit - 1, -1):
                weight = self.weights[self.digits[k]]
                spins[self.digits[k]] = 1 if (rest >= fabs(weight)) == (weight > 0) else -1
                rest -= fabs(weight) * (rest >= fabs(weight))
