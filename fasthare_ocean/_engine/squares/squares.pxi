"""Search a component as the integer program that it was written from.

Proof. Squares are taken out of the couplers by subtraction, so with what remains they give a
function that is nowhere above the energy, whatever the model meant (`remainder.pxi`,
`program.pxi`). A branch splits a range, and ends only when the tangents of the squares show that
this function is past the limit (`tangents.pxi`). Each way to spell the numbers that remain is
offered. So every state up to the limit is met, whether it keeps the constraints or breaks them.
"""

from libc.stdint cimport int64_t

from ..components.components cimport Component, TreeSearch, affords, ceiling, read_of
from ..core.core cimport work_left
# from constraints: Constraints
# from moves: SquareMoves
# from program: Program
# from range_search: RangeSearch

cdef double HUNTING_SHARE = 0.25  # of the rule's work, for better incumbents
cdef int FEW_STEPS = 4


cdef class Squares(TreeSearch):
    cdef Constraints constraints
    cdef Program program
    cdef RangeSearch tree
    cdef RangeSearch dive
    cdef SquareMoves moves
    cdef bint is_diving, is_lucky
    cdef double hunted, levelling  # work: so far, and for one round

    cdef int examine(self, Component component) except -1 nogil:
        if self.tree is None and not self.recover(component):
            return 0
        cdef double work = max(self.hunted, read_of(component) / 2)
        if 0 < component.energy - component.bound <= FEW_STEPS * component.step:
            work = max(work, work_left(self) / 2)  # one lucky state can end the search
        elif not self.is_lucky and self.hunted > HUNTING_SHARE * self.spent:
            work = 0
        if work and component.search is not None:
            self.hunt(component, min(work, work_left(self)))
        return TreeSearch.examine(self, component)

    cdef int recover(self, Component component) except -1 nogil:
        with gil:
            self.constraints = Constraints(component)
        cdef bint found = self.constraints.find(component)
        if found:
            with gil:
                self.program = Program(component)
                self.tree, self.dive = RangeSearch(self.program), RangeSearch(self.program)
                self.moves = SquareMoves(self.program)
            self.program.build(component, self.constraints)
            self.tree.start()
            component.raise_bound(self.tree.bound)
        with gil:
            self.constraints = None
        return found

    cdef int hunt(self, Component component, double work) except -1 nogil:
        """Below the bound plus the lightest penalty, constraints propagate as if they were hard."""
        cdef int64_t start = self.graph.clock.work, penalty = self.program.lightest_penalty()
        cdef int64_t before = component.energy
        if not self.hunted and penalty:
            self.dive.start()
            self.dive.restart(component, self.dive.bound + penalty - 1)
            self.is_diving = True
        if self.is_diving and self.dive.run(component, start + <int64_t>(0.75 * work)):
            component.raise_bound(self.dive.limit + 1)
            self.is_diving = False
        self.moves.anneal(component, start + <int64_t>work)
        self.is_lucky = component.energy < before
        self.hunted += 1 + self.graph.clock.work - start
        return 0

    cdef int set_up(self, Component component) except -1 nogil:
        while affords(self, self.levelling):
            self.levelling = self.graph.clock.work
            if not self.tree.level(ceiling(component)):
                self.floor = self.tree.bound
                return True
            self.levelling = self.graph.clock.work - self.levelling
            component.raise_bound(self.tree.bound)
        return False

    cdef int begin_pass(self, Component component) except -1 nogil:
        return self.tree.restart(component, self.limit)

    cdef int explore(self, Component component) except -1 nogil:
        cdef bint finished = self.tree.run(component, self.pause_at)
        self.limit = min(self.limit, ceiling(component))
        return finished
