"""List the states that the convex bound leaves, and keep what the best of them share.

Proof. A state up to the limit has |Rs|^2 <= limit - base (`relaxation.pxi`, rounding included). R
is triangular, so setting spins from the last one back completes one square of that sum at each
step. A branch is dropped only once its squares are too large, so every such state is met.

Spins with small pivots are set last, since a wrong value costs least there. That also keeps the
slack of each constraint together, after the variables that decide it.
"""

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport (
    Component, Findings, TreeSearch, affords, await_news, may_go_on, offer_state
)
from ..core.core cimport spend
# from convex: Shifts
# from dense: Algebra, subtract_row
# from relaxation: Relaxation, work_of_step


cdef struct Level:
    double other  # the squares so far with the spin not tried yet, or negative once it has been
    int stale  # the highest position whose spin has changed since this row was summed


cdef class Ellipsoid(TreeSearch):
    cdef Relaxation relaxation
    cdef vector[int] order
    cdef vector[char] state
    cdef vector[double] spins
    cdef vector[double] tails  # at (i, j): the sum of R[i, k] s_k over k >= j
    cdef vector[Level] levels
    cdef Shifts shifts
    cdef int at  # the position at which it paused
    cdef double squares
    follows = True

    def __init__(self, Findings found):
        self.relaxation = Relaxation(Algebra(self.clock))

    cdef int set_up(self, Component component) except -1 nogil:
        cdef int position
        with gil:
            self.shifts = self.found.notes.get(Shifts)
        if self.shifts is None:
            return await_news(self)
        if not affords(self, work_of_step(component.size + 1)):
            return False
        self.choose_order(component)
        self.state.resize(component.size)
        self.relaxation.load(component, &self.order)
        self.relaxation.shifts.clear()
        for position in self.order:
            self.relaxation.shifts.push_back(self.shifts.values[position])
        if not self.relaxation.factorise():
            return False
        self.root_bound = <int64_t>floor(max(self.relaxation.base, -2.0**58))
        return True

    cdef int choose_order(self, Component component) except -1 nogil:
        """Eliminate the smallest pivot of Z first, and the anchor last."""
        cdef int size = component.size + 1, done, least, k, u
        self.relaxation.load(component, NULL)
        cdef size_t stride = self.relaxation.algebra.stride
        self.relaxation.fill(self.relaxation.factor, self.shifts.values.data())
        cdef double* matrix = self.relaxation.factor.data()
        cdef double* row
        self.order.clear()
        for k in range(size):
            for u in range(k):
                matrix[k * stride + u] = matrix[u * stride + k]
            self.order.push_back((k + 1) % size)
        cdef int* order = self.order.data()
        for done in range(size - 1):
            spend(self.clock, size * (size - done) // 3)
            least = done
            for k in range(done, size - 1):
                if matrix[order[k] * (stride + 1)] < matrix[order[least] * (stride + 1)]:
                    least = k
            order[done], order[least] = order[least], order[done]
            row = matrix + order[done] * stride
            if row[order[done]] > 0:
                for u in order[done + 1:size - 1]:
                    subtract_row(matrix + u * stride, row, row[u] / row[order[done]], 1, size)
        return 0

    cdef double room(self) noexcept nogil:
        cdef double room = self.limit - self.relaxation.base
        return room + self.relaxation.rounding * (fabs(room) + fabs(self.relaxation.base))

    cdef int begin_pass(self, Component component) except -1 nogil:
        cdef size_t anchor = component.size
        cdef double pivot = self.relaxation.factor[anchor * (self.relaxation.algebra.stride + 1)]
        self.spins.assign(anchor + 1, 1)
        self.tails.resize((anchor + 2) * (anchor + 2))  # the last column stays 0
        self.levels.assign(anchor + 1, Level(-1, anchor))
        self.at, self.squares = anchor, pivot * pivot
        return 0

    cdef int split(self, TreeSearch other, bint keeps_any) except -1 nogil:
        return (<Ellipsoid>other).take_from(self, keeps_any)

    cdef int take_from(self, Ellipsoid owner, bint leaves_any) except -1 nogil:
        cdef int top = self.component.size, at
        cdef double room = owner.room()
        while top >= owner.at and not 0 <= owner.levels[top].other <= room:
            top -= 1
        if leaves_any and top < owner.at:
            return False
        with gil:
            self.relaxation = owner.relaxation  # which is only read from now on
        self.order, self.state = owner.order, owner.state
        self.begin_pass(self.component)
        self.spins, self.at, self.squares = owner.spins, owner.at, owner.squares
        for at in range(top if leaves_any else owner.at, top + 1):
            self.levels[at].other, owner.levels[at].other = owner.levels[at].other, -1
        if leaves_any:
            self.squares = INFINITY
        return True

    cdef int explore(self, Component component) except -1 nogil:
        cdef int anchor = component.size, at = self.at, j, work = 0
        cdef size_t stride = self.relaxation.algebra.stride, width = anchor + 2
        cdef double* factor = self.relaxation.factor.data()
        cdef double* spins = self.spins.data()
        cdef Level* levels = self.levels.data()
        cdef double* tail
        cdef double room = self.room(), squares = self.squares, pivot, pull
        while True:
            if squares <= room and at == 0:
                for j in range(anchor):
                    self.state[self.order[j] - 1] = spins[j] < 0
                offer_state(self, self.state.data())
                room, work = self.room(), work + anchor
            elif squares <= room:
                at -= 1
                tail, pull = &self.tails[at * width], self.tails[at * width + levels[at].stale + 1]
                for j in range(levels[at].stale, at, -1):
                    pull += factor[at * stride + j] * spins[j]
                    tail[j] = pull
                work += 9 + levels[at].stale - at
                if at:
                    levels[at - 1].stale = max(levels[at - 1].stale, levels[at].stale)
                pivot, spins[at] = factor[at * stride + at], -1 if pull > 0 else 1
                levels[at].stale = at + 1
                levels[at].other = squares + (pivot + fabs(pull)) * (pivot + fabs(pull))
                squares += (pivot - fabs(pull)) * (pivot - fabs(pull))
                continue
            if work > 2000:
                if not may_go_on(self, work):
                    self.at, self.squares = at, INFINITY
                    return False
                work = 0
            while not 0 <= levels[at].other <= room:
                if at == anchor:
                    return True
                at += 1
            squares, levels[at].other, spins[at] = levels[at].other, -1, -spins[at]
