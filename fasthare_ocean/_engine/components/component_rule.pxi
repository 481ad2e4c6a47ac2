"""The kind of rule that the ladder runs."""

from libc.stdint cimport int8_t
from libcpp.vector cimport vector

from ..core.core cimport Clock, count_work, spend
from ..search.search cimport LocalSearch, StateSearch
# from component: Component
# from findings: Findings

cdef double PASSES_NEAR_A_SUGGESTION = 12


cdef class ComponentRule:
    """One instance works on one component, over as many turns as it books.

    Turns may run at the same time, so a rule writes only to itself and to `found`.
    """

    opens = False  # whether it has a turn at a new component before the others
    follows = False  # whether it needs the note of the rule before it
    takes_any_size = False  # whether it is given components that are too large to prove

    def __cinit__(self, Findings found not None):
        self.component, self.clock, self.found = found.component, found.clock, found

    cdef int examine(self, Component component) except -1 nogil:
        """Take a turn."""
        raise NotImplementedError

    cdef int help(self) except -1 nogil:
        """As a helper, do a short stretch of what its owner has handed over."""
        raise NotImplementedError

    cdef int enlist(self) except -1 nogil:
        """Make the helpers, once."""
        if self.helpers is None:
            with gil:
                self.helpers = []
                for number in range(HELPERS):
                    found = Findings(self.component, Clock(parent=self.clock))
                    (<Findings>found).notes = self.found.notes
                    self.helpers.append(type(self)(found))
                    self.places[number] = <void*>self.helpers[number]
        return 0

    cdef int run_helpers(self) except -1 nogil:
        """They start from the same findings, and theirs are absorbed in order."""
        cdef void* helper
        for helper in self.places:
            (<ComponentRule>helper).found.copy(self.found)
        self.clock.run_tasks(run_helper, <void*>self, HELPERS)
        for helper in self.places:
            self.found.absorb((<ComponentRule>helper).found)
            count_work(self.clock, (<ComponentRule>helper).clock.work)
            (<ComponentRule>helper).clock.work = (<ComponentRule>helper).clock.next_poll = 0
        return spend(self.clock, HELPERS * self.component.size)

    cdef int start_from(self, const char* state) except -1 nogil:
        """Look for the incumbent near a state that a bound suggests, if the search is on."""
        cdef vector[int8_t] spins, best
        cdef vector[char] reached
        cdef int u
        if self.descent is None:
            with gil:
                search = self.found.notes.get(StateSearch)
                self.descent = search and LocalSearch(search, self.clock)
        if self.descent is None:
            return 0
        for u in range(self.component.size):
            spins.push_back(2 * state[u] - 1)
            best.push_back(2 * self.found.best[u] - 1)
        (<LocalSearch>self.descent).improve(spins.data(), PASSES_NEAR_A_SUGGESTION, best.data())
        for u in range(self.component.size):
            reached.push_back(best[u] > 0)
        return self.found.offer(reached.data())


cdef int run_helper(void* owner, int number) except -1 nogil:
    return (<ComponentRule>(<ComponentRule>owner).places[number]).help()
