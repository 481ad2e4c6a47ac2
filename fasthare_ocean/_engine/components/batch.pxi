"""Turns that start from the same findings, so that they can run on several threads at once.

Their proposals are applied afterwards, in the order of the batch. Two rules' merges need not hold
together, so once a component has changed, the later turns at it are dropped whole. Where that is
certain they are stopped or never begun, and one thread does no work in vain.
"""

cimport cython
from libc.stdint cimport int64_t

from ..core.core cimport Clock, Graph, concede, guarded, steady_seconds
# from component: degree_of
# from component_rule: NO_TURN, ComponentRule
# from findings: Findings, Merge
# from listing: Entry

from fasthare_ocean._engine.core.core import OutOfWork, Stopped


cdef struct Account:
    double weight
    int removed, concluded
    double seconds


@cython.final
cdef class Turn:
    cdef Entry entry
    cdef int number  # of the rule
    cdef object kind
    cdef ComponentRule rule  # None until it has begun
    cdef Turn later  # the next at the same component
    cdef double work, seconds
    cdef int64_t start  # on its clock
    cdef bint is_cut_short, is_dropped


@cython.final
cdef class Batch:
    cdef Graph graph
    cdef list turns
    cdef dict last_turns  # by component
    cdef double most_work, seconds
    cdef bint is_cut_short, has_news

    def __init__(self, Graph graph):
        self.graph, self.turns, self.last_turns = graph, [], {}

    cdef int add(self, Entry entry, int number, kind, double work) except -1:
        cdef Turn turn = Turn()
        turn.entry, turn.number, turn.kind, turn.work = entry, number, kind, min(work, 2.0**60)
        if entry in self.last_turns:
            (<Turn>self.last_turns[entry]).later = turn
        self.last_turns[entry] = turn
        self.turns.append(turn)
        return 0

    cdef int run(self, double most_work) except -1:
        """A turn is cut short at `most_work`, which is what the effort has left."""
        self.most_work = most_work
        cdef double start = steady_seconds()
        cdef int count = len(self.turns)
        try:
            with nogil:
                self.graph.clock.run_tasks(take_turn, <void*>self, count)
        finally:
            self.seconds = steady_seconds() - start
        return 0

    cdef int take(self, int place) except -1:
        """The GIL guards the turns' bookkeeping, and is released for their work."""
        cdef Turn turn = self.turns[place]
        cdef double start = steady_seconds()
        if turn.is_dropped:
            return 0
        cdef ComponentRule rule = turn.entry.rules[turn.number] or turn.kind(
            Findings(turn.entry.component, Clock(parent=self.graph.clock))
        )
        rule.found.copy(turn.entry.found)
        rule.found.notes, rule.found.note = turn.entry.found.notes, None
        turn.rule, turn.start, rule.work_needed = rule, rule.clock.work, NO_TURN
        rule.ends_at = turn.start + <int64_t>turn.work
        rule.clock.last_work = turn.start + <int64_t>min(self.most_work, 2.0**61)
        try:
            if self.most_work < max(turn.entry.work_needed[turn.number], 1):
                raise OutOfWork
            with nogil:
                guarded(examine, <void*>turn, 0)
        except Stopped:
            pass
        except OutOfWork:
            turn.is_cut_short = True
            rule.found.merges.clear()  # with more effort it might not have proposed them
            rule.found.concluded = False
        finally:
            turn.seconds = steady_seconds() - start
        if turn.is_cut_short or rule.found.concluded or not (
            rule.found.merges.empty() or rule.found.loss or self.graph.constrained
        ):
            while turn.later is not None:
                turn = turn.later
                drop(turn)
        return 0

    cdef double apply(self, Account* accounts) except -1:
        """Return the work of the turns that count."""
        cdef double seconds = 0, work = 0
        cdef Turn turn
        for turn in self.turns:
            seconds += turn.seconds
        cdef double scale = min(self.seconds / seconds, 1.0) if seconds else 0  # turns overlap
        for turn in self.turns:
            accounts[turn.number].seconds += turn.seconds * scale
            if turn.rule is None or turn.entry.has_changed or turn.entry.found.concluded:
                continue
            if not self.is_cut_short:
                work += self.apply_turn(turn, &accounts[turn.number])
            self.is_cut_short |= turn.is_cut_short
        for turn in self.turns:
            if turn.entry.found.concluded:
                turn.entry.rules = [None] * len(turn.entry.rules)
        return work

    cdef double apply_turn(self, Turn turn, Account* account) except -1:
        cdef Entry entry = turn.entry
        cdef Findings found = turn.rule.found
        cdef double work = turn.rule.clock.work - turn.start
        cdef int left = self.graph.left
        cdef Merge merge
        entry.rules[turn.number] = turn.rule
        entry.work_needed[turn.number] = turn.rule.work_needed
        entry.spent[turn.number] += work
        if entry.found.absorb(found):
            self.has_news, entry.has_news, entry.spent_when_lowered = True, True, entry.spent[0]
        if found.note is not None:
            self.has_news = entry.has_news = True
            entry.found.notes = entry.found.notes | {type(found.note): found.note}
        assert entry.component.is_current()
        if concede(self.graph, found.loss):
            for merge in found.merges:
                work += 20 + degree_of(entry.component, merge.v)
                entry.component.merge(merge.u, merge.v, merge.opposite)
        entry.has_changed, entry.found.concluded = self.graph.left < left, found.concluded
        account.removed += left - self.graph.left
        account.concluded += found.concluded
        return work


cdef int take_turn(void* batch, int place) except -1 with gil:
    return (<Batch>batch).take(place)


cdef int examine(void* turn, int _) except -1 nogil:
    return (<Turn>turn).rule.examine((<Turn>turn).rule.component)


cdef void drop(Turn turn) noexcept:
    if turn.rule is not None and not turn.is_dropped:
        turn.rule.clock.stops.fetch_add(1)
    turn.is_dropped = True
