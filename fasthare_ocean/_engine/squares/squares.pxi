"""Search a component as the integer program that it was written from.

Proof. Squares are taken out of the couplers by subtraction, so with what remains they give a
function that is nowhere above the energy, whatever the model meant (`remainder.pxi`,
`program.pxi`). A branch splits a range, and ends only when a Lagrangian bound shows that
this function is past the limit (`lagrangian.pxi`). Each way to spell the numbers that remain is
offered. So every state up to the limit is met, whether it keeps the constraints or breaks them.
"""

from libc.stdint cimport int64_t

from ..components.components cimport Component, TreeSearch, affords, cutoff, left_of_turn, read_of
from ..search.search cimport StateSearch
# from constraints: Constraints
# from moves: SquareMoves
# from program: Program
# from range_search: RangeSearch

cdef double LOOKING_SHARE = 0.25  # of the rule's work, for better incumbents
cdef int FEW_STEPS = 4


cdef class Squares(TreeSearch):
    cdef Constraints constraints
    cdef Program program
    cdef RangeSearch tree
    cdef RangeSearch dive
    cdef SquareMoves moves
    cdef bint may_look, is_diving, is_lucky
    cdef double looked, ascent_work  # work: so far, and for one round

    cdef int examine(self, Component component) except -1 nogil:
        if self.tree is None and not self.recover(component):
            return 0
        cdef double work = max(self.looked, read_of(component) / 2)
        if 0 < self.found.energy - self.found.bound <= FEW_STEPS * component.step:
            work = max(work, left_of_turn(self) / 2)  # one lucky state can end the search
        elif not self.is_lucky and self.looked > LOOKING_SHARE * self.clock.work:
            work = 0
        if work and self.may_look:
            self.look_for_states(component, min(work, left_of_turn(self)))
        return TreeSearch.examine(self, component)

    cdef int recover(self, Component component) except -1 nogil:
        with gil:
            self.constraints = Constraints(component, self.clock)
        cdef bint has_squares = self.constraints.find(component)
        if has_squares:
            with gil:
                self.program = Program(self.clock)
                self.tree, self.dive = RangeSearch(self.program), RangeSearch(self.program)
                self.may_look = StateSearch in self.found.notes
                self.moves = SquareMoves(self.program)
            self.program.build(component, self.constraints)
            self.tree.start()
            self.found.raise_bound(self.tree.bound)
        with gil:
            self.constraints = None
        return has_squares

    cdef int look_for_states(self, Component component, double work) except -1 nogil:
        """Below the bound plus the lightest penalty, constraints propagate as if they were hard."""
        cdef int64_t start = self.clock.work, penalty = self.program.lightest_penalty()
        cdef int64_t before = self.found.energy
        if not self.looked and penalty:
            self.dive.start()
            self.dive.restart(self.found, self.dive.bound + penalty - 1)
            self.is_diving = True
        if self.is_diving and self.dive.run(self.found, start + <int64_t>(0.75 * work)):
            self.found.raise_bound(self.dive.limit + 1)
            self.is_diving = False
        self.moves.anneal(self.found, start + <int64_t>work)
        self.is_lucky = self.found.energy < before
        self.looked += 1 + self.clock.work - start
        return 0

    cdef int set_up(self, Component component) except -1 nogil:
        while affords(self, self.ascent_work):
            self.ascent_work = self.clock.work
            if not self.tree.ascend(cutoff(self.found)):
                self.root_bound = self.tree.bound
                return True
            self.ascent_work = self.clock.work - self.ascent_work
            self.found.raise_bound(self.tree.bound)
        return False

    cdef int begin_pass(self, Component component) except -1 nogil:
        return self.tree.restart(self.found, self.limit)

    cdef int explore(self, Component component) except -1 nogil:
        cdef bint finished = self.tree.run(self.found, self.pause_at)
        self.limit = min(self.limit, cutoff(self.found))
        return finished
