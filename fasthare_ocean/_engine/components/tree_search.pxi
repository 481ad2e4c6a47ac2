"""Iterative deepening, for a search that lists every state of a component up to some energy.

A pass that reaches the cutoff has seen all rivals, which settles the component. If that is
not quick, the limit rises from the bound in passes that each take a few times the work of the last.
Those find good incumbents early, prove a lower bound, and tell what the rest will cost.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t

from ..core.core cimport exponential, logarithm
# from component: Component, read_of
# from component_rule: HELPERS, ComponentRule, affords
# from findings: Findings, cutoff

cdef double GROWTH_PER_PASS = 1.5  # of the logarithm of the work

cdef int64_t STRETCH = 2_000_000  # of work, for a helper

# In reads of the component.
cdef double FIRST_PASS = 1.5
cdef double TELLING_PASS = 0.3  # a shorter one says little of the next
cdef double TELLING_SEARCH = 6


cdef class TreeSearch(ComponentRule):
    cdef int set_up(self, Component component) except -1 nogil:
        """Return whether the search can start, and if so set `root_bound`. It may ask again."""
        raise NotImplementedError

    cdef int begin_pass(self, Component component) except -1 nogil:
        """Go back to the root."""
        raise NotImplementedError

    cdef int explore(self, Component component) except -1 nogil:
        """Go on offering the states up to `limit`, while `may_go_on`. Return whether all have been.

        Returning False sooner gives up the pass.
        """
        raise NotImplementedError

    cdef int split(self, TreeSearch other, bint keeps_any) except -1 nogil:
        """Hand over the open branch nearest the root, or else all. Return whether it has."""
        return False

    cdef int help(self) except -1 nogil:
        if self.is_busy:
            self.pause_at = self.clock.work + STRETCH
            self.is_busy = not self.explore(self.component)
            self.gave_up = self.is_busy and self.clock.work < self.pause_at
        return 0

    cdef int examine(self, Component component) except -1 nogil:
        if not self.is_set_up:
            if not self.set_up(component):
                return 0
            self.found.raise_bound(self.root_bound)
            self.is_set_up, self.in_pass = True, False
            self.cleared, self.rise = round_down(self.root_bound - 1, component.step), INFINITY
            self.searched = self.log_work = self.growth = 0
            self.allowed = FIRST_PASS * read_of(component)
        while max(self.found.bound, self.cleared + component.step) <= cutoff(self.found):
            if not (affords(self, expected_work(self, component)) and go_on(self, component)):
                return 0
        return self.found.conclude()


cdef int go_on(TreeSearch search, Component component) except -1 nogil:
    """Search for as long again as so far. Return False if it cannot go on."""
    cdef int64_t step = component.step, start = search.clock.work
    cdef double work = max(search.searched, FIRST_PASS * read_of(component))
    if not search.in_pass:
        search.limit = cutoff(search.found)
        if 1.3 * search.rise < search.limit - search.cleared:
            search.limit = search.cleared + max(round_down(<int64_t>search.rise, step), step)
        search.in_pass, search.is_shared, search.used = True, False, 0
        search.begin_pass(component)
    search.limit = min(search.limit, cutoff(search.found))
    cdef bint is_divisible = search.limit >= search.cleared + 2 * step
    if is_divisible:
        work = min(work, search.allowed - search.used)
    search.pause_at = min(start + <int64_t>work + 1, search.ends_at)
    cdef bint finished = explore_with_helpers(search)
    search.used += search.clock.work - start
    search.searched += search.clock.work - start
    cdef bint gave_up = not finished and search.clock.work < search.pause_at
    if finished:
        finish_pass(search, component)
    elif is_divisible and (gave_up or search.used >= search.allowed):
        search.rise = (search.limit - search.cleared) / (3.0 if search.log_work else 10.0)
        search.in_pass, search.allowed = False, 1.5 * search.allowed
    return is_divisible or not gave_up


cdef int explore_with_helpers(TreeSearch search) except -1 nogil:
    """A long pass goes on in stretches, between which each idle helper splits a busy one's tree."""
    cdef void* helper
    cdef void* other
    cdef int busy, number, turn = 0
    if not search.is_shared and search.used > HELPERS * STRETCH:
        search.enlist()
        search.is_shared = search.split(<TreeSearch>search.places[0], False)
        for helper in search.places:
            (<TreeSearch>helper).is_busy = helper == search.places[0]
    if not search.is_shared:
        return search.explore(search.component)
    while search.clock.work < search.pause_at:
        for helper in search.places:
            (<TreeSearch>helper).limit = search.limit
            turn += 1
            for number in range(HELPERS):
                other = search.places[(turn + number + search.clock.work) % HELPERS]
                if (<TreeSearch>other).is_busy and not (<TreeSearch>helper).is_busy:
                    (<TreeSearch>helper).is_busy = (<TreeSearch>other).split(<TreeSearch>helper, 1)
        search.run_helpers()
        search.limit, busy = min(search.limit, cutoff(search.found)), 0
        for helper in search.places:
            busy += (<TreeSearch>helper).is_busy
            if (<TreeSearch>helper).is_busy and (<TreeSearch>helper).gave_up:
                search.pause_at = INT64_MAX
                return False
        if not busy:
            return True
    return False


cdef void finish_pass(TreeSearch search, Component component) noexcept nogil:
    cdef double rise = search.limit - search.cleared, log_work = logarithm(search.used + 1)
    search.cleared = max(search.cleared, round_down(search.limit, component.step))
    search.found.raise_bound(search.cleared + 1)
    search.growth = (log_work - search.log_work) / rise if search.log_work and rise > 0 else 0
    search.rise = min(2 * rise, GROWTH_PER_PASS / search.growth) if search.growth > 0 else 2 * rise
    search.in_pass, search.log_work = False, log_work
    search.allowed = max(search.allowed, 16 * search.used)


cdef double expected_work(TreeSearch search, Component component) noexcept nogil:
    """To finish. It errs on the hopeful side."""
    cdef double work = 1 + search.searched / 4, rest = cutoff(search.found) - search.cleared
    cdef bint is_telling = search.searched > TELLING_SEARCH * read_of(component)
    if not is_wide(search.found):
        return 2 * search.searched if is_telling else work
    if exponential(search.log_work) > TELLING_PASS * read_of(component):
        # The growth of a tree slows down, so only half of it is counted on.
        work = max(work, exponential(search.log_work + search.growth * rest / 2) / 4)
    if is_telling:
        rest /= cutoff(search.found) - search.root_bound + component.step
        work = max(work, search.searched * max(exponential(7 * rest) / 8, 1.0))
    return work


cdef inline bint is_wide(Findings found) noexcept nogil:
    """Across a gap of a step or two, one lucky state can end the search at any time."""
    return cutoff(found) - found.bound > 2 * found.component.step


cdef inline int64_t round_down(int64_t energy, int64_t step) noexcept nogil:
    return energy - (energy % step + step) % step
