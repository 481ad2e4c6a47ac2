"""Shares work among the rules on whole components, in rounds that each double it.

In the round of some *level*, a rule has a turn at a component if what it has spent there, plus the
work that it needs to go on, is within the component's share of the level. So a rule that expects to
finish comes before one that does not, and a hopeless one waits for a far round. Of very many
components only the smallest take part, or the work would run out with all begun and none done.

The turns that are due form a batch (`batch.pxi`). Short ones gain more from each other's findings
than from threads, so each rule then has a batch of its own. A round repeats while it brings news.

The effort only says where a turn is cut short, which ends the run. So more effort continues what
less began.
"""

cimport cython
from libc.limits cimport INT_MIN
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..core.core cimport Graph, Ranked, guarded, spend
# from batch: Account, Batch
# from component: is_sparse, read_of, work_of_read
# from component_rule: NO_TURN
# from hints: MOSTLY_GROUPS, hint_of
# from incumbent: IncumbentSearch
# from listing: Components, Entry

from fasthare_ocean._engine.core.core import OutOfWork

# Where one rule has settled many components, the others are likely to be of the same kind.
cdef int LEADING_CONCLUSIONS = 16
cdef double LEADING_WEIGHT = 32

cdef double SHORT_TURN = 2e7
cdef double FIRST_SEARCH = 0.5  # reads
cdef double PATIENCE = 4  # times the work that it took to find the incumbent


cdef struct Limits:  # `catalogue.Limits` explains them
    double reads, least_work, longest_read, first_reads, crowded_reads
    double incumbent_reads, incumbent_share, longest_incumbent_read
    int components, variables, searched_variables, biases_in_groups


@cython.final
cdef class Ladder:
    """Args:
        graph: The graph to reduce.
        size: Its variables and edges before any step.
        kinds: The classes of the rules, cheapest first, with how many times the level each gets.
        limits: What an effort of 1 allows.
        effort: Where `OutOfWork` ends even a turn.
        starts: Rows of spins to offer as incumbents, or None.
    """

    cdef Graph graph
    cdef readonly Components components
    cdef list kinds
    cdef vector[Account] accounts
    cdef Limits limits
    cdef double effort, rung
    cdef double read  # of the whole model
    cdef double unit  # the work for an effort of 1
    cdef double first_level, level, spent
    cdef int largest, largest_to_prove
    cdef int leader  # the rule that goes first

    def __init__(self, Graph graph, tuple size, dict kinds, dict limits, double effort, starts):
        self.graph, self.kinds, self.limits, self.effort = graph, list(kinds), limits, effort
        self.components = Components(graph, starts)
        for weight in kinds.values():
            self.accounts.push_back(Account(weight, 0, 0, 0))
        self.read = min(work_of_read(size[0], size[1]), self.limits.longest_read)

    def climb(self, double rung):
        """Give turns until one removes something, and return True, or until the effort `rung`."""
        cdef int left = self.graph.left
        self.rung = rung
        guarded(run_rounds, <void*>self, 0)
        return self.graph.left < left

    def account(self, int number):
        """What a rule has removed, its seconds, and whether it had more to try."""
        cdef Entry entry
        cdef bint stopped = self.components.left != self.graph.left or not self.components.complete
        for entry in self.components.entries:
            stopped |= not entry.found.concluded and (
                entry.work_needed.empty() or NO_TURN < entry.work_needed[number] < INFINITY
            )
        cdef Account account = self.accounts[number]
        return account.removed, account.seconds, stopped and self.graph.left > 0

    cdef int run_rounds(self) except -1:
        cdef int64_t start = self.graph.clock.work
        cdef int left = self.graph.left
        self.list_components()
        self.spent += self.graph.clock.work - start
        while max(self.level, self.spent) <= self.rung * self.unit:
            entrants = self.choose_entrants()
            self.give_turns(entrants, True)
            while self.give_turns(entrants, False) and self.graph.left == left:
                pass
            if self.graph.left < left:
                return 0
            self.level *= 2
        return 0

    cdef int list_components(self) except -1:
        cdef double growth = sqrt(self.rung), read
        cdef int left = self.graph.left, before = self.largest_to_prove
        cdef int largest = <int>min(self.limits.searched_variables * growth, left)
        if not self.unit:  # a model that the sparse rules have nearly solved is not worth it all
            read = min(self.read, 2 * work_of_read(left, self.graph.edges))
            self.first_level = self.unit = max(self.limits.reads * read, self.limits.least_work)
            while self.first_level >= 2 * self.limits.first_reads * read:
                self.first_level /= 2
        self.largest_to_prove = <int>min(self.limits.variables * growth, left)
        # The rules for groups take nearly linear time, so a graph of groups may be larger.
        if self.largest_to_prove < left == largest and (
            self.graph.edges <= self.limits.biases_in_groups
            and hint_of(self.graph) == MOSTLY_GROUPS
        ):
            self.largest_to_prove = left
        if self.components.left != left or largest > self.largest and not self.components.complete:
            self.components.refresh(largest)
            self.largest, self.level = largest, self.first_level
        elif self.largest_to_prove > before:
            self.level = self.first_level
        return 0

    cdef list choose_entrants(self):
        """A component on which no rule has more to try takes up no room."""
        cdef vector[Ranked] by_size
        cdef vector[int] chosen
        cdef double room = self.level / self.limits.crowded_reads
        cdef int places = self.limits.components, i
        cdef Ranked ranked
        cdef Entry entry
        for i, entry in enumerate(self.components.entries):
            if not entry.found.concluded:
                by_size.push_back(Ranked(read_of(entry.component), i))
        sort(by_size.begin(), by_size.end())
        for ranked in by_size:
            if places > 0 or ranked.first <= room:
                chosen.push_back(ranked.second)
                if has_more_to_try(self.components.entries[ranked.second]):
                    places, room = places - 1, room - ranked.first
        sort(chosen.begin(), chosen.end())
        return [self.components.entries[i] for i in chosen]

    cdef int give_turns(self, list entrants, bint is_opening) except -1:
        """Return whether there is news."""
        cdef int count = len(self.kinds), first = self.leader, place, number
        cdef double reads = 0, longest = 0, work
        cdef bint has_news = False
        cdef Batch batch = Batch(self.graph)
        cdef Entry entry
        for entry in entrants:
            reads += read_of(entry.component)
        for place in range(count):
            number = (first + place) % count
            kind = self.kinds[number]
            for entry in entrants if kind.opens or not is_opening else []:
                spend(self.graph.clock, 50)
                prepare_for_turns(entry, count)
                if entry.has_changed or entry.found.concluded:
                    continue
                if is_opening and entry.rules[number] is not None:
                    continue
                if kind is IncumbentSearch:
                    work = self.work_for_incumbent(entry, number)
                elif entry.component.size <= self.largest_to_prove or kind.takes_any_size:
                    work = self.accounts[number].weight * self.level * read_of(entry.component)
                    work = work / reads - entry.spent[number]
                else:
                    continue
                if is_opening or work > 0 and NO_TURN < entry.work_needed[number] <= work:
                    batch.add(entry, number, kind, work)
                longest = max(longest, self.level * read_of(entry.component) / reads / 2)
            if batch.turns and (longest < SHORT_TURN or place == count - 1):
                has_news |= self.run(batch)
                batch = Batch(self.graph)
        return has_news

    cdef int run(self, Batch batch) except -1:
        cdef int number
        try:
            batch.run(self.effort * self.unit - self.spent)
        except BaseException as error:
            if not isinstance(error, MemoryError):
                batch.apply(self.accounts.data())
            raise
        self.spent += batch.apply(self.accounts.data())
        for number in range(<int>self.accounts.size()):
            if self.accounts[number].concluded >= LEADING_CONCLUSIONS:
                self.accounts[number].concluded = INT_MIN
                self.accounts[number].weight *= LEADING_WEIGHT
                self.leader = number - self.kinds[number].follows
        if batch.is_cut_short:
            raise OutOfWork
        return batch.has_news

    cdef double work_for_incumbent(self, Entry entry, int number) noexcept:
        """It keeps pace with the level, and with the proofs, most of which fail without it.

        It gets more while it keeps finding lower states, or when one lucky state can end it all.
        """
        cdef double read = min(read_of(entry.component), self.limits.longest_incumbent_read)
        cdef double reads = self.limits.incumbent_reads, share = self.limits.incumbent_share
        cdef double spent = entry.spent[number], proofs = -spent, each
        for each in entry.spent:
            proofs += each
        if entry.component.size > self.largest_to_prove:
            share = 0
        elif 0 < entry.found.energy - entry.found.bound <= entry.component.step:
            reads, share = 3 * reads, 3 * share
        elif spent < PATIENCE * entry.spent_when_lowered:
            reads, share = reads * (1 if is_sparse(entry.component) else 3), 3 * share
        return max(share * proofs, read * max(reads * self.level / self.unit, FIRST_SEARCH)) - spent


cdef int run_rounds(void* ladder, int _) except -1 nogil:
    with gil:
        return (<Ladder>ladder).run_rounds()


cdef bint has_more_to_try(Entry entry) noexcept:
    cdef double work
    for work in entry.work_needed:
        if NO_TURN < work < INFINITY:
            return True
    return entry.work_needed.empty()


cdef int prepare_for_turns(Entry entry, int count) except -1:
    """A rule needs at first what it has spent on the component's parent. News wakes them all."""
    cdef int number
    if entry.rules is None:
        entry.spent.resize(count)
        entry.rules, entry.found.notes, entry.work_needed = [None] * count, {}, entry.spent
    for number in range(count if entry.has_news else 0):
        if entry.rules[number] is not None and entry.work_needed[number] != NO_TURN:
            entry.work_needed[number] = 0
    entry.has_news = False
    return 0
