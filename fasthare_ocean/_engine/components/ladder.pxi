"""Shares work among the rules on whole components, in rounds that each double it.

In the round of some *level*, a rule has a turn at a component if what it has spent there, plus the
price that it asks for going on, is within the component's share of the level. So a rule that
expects to finish comes before one that does not, and a hopeless one waits for a far round. Of very
many components only the smallest take part, or the work would run out with all begun and none done.

No rule learns the effort. That only says where to stop, so more effort continues what less began.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..core.core cimport Graph, grant, guarded, open_budget, steady_seconds
# from component: Component, read_of, work_of_read
# from component_rule: NO_TURN, ComponentRule
# from hints: MOSTLY_GROUPS, hint_of
# from incumbent: IncumbentSearch
# from listing: Components

# Where one rule has settled many components, the others are likely to be of the same kind.
cdef int LEADING_CONCLUSIONS = 16
cdef double LEADING_WEIGHT = 32


cdef struct Limits:  # `catalogue.Limits` explains them
    double reads, least_work, longest_read, first_reads, crowded_reads
    double incumbent_reads, incumbent_share, longest_incumbent_read
    int components, variables, variables_in_groups, biases_in_groups


cdef struct Account:
    double weight
    int removed, concluded
    double seconds


@cython.final
cdef class Ladder:
    """Args:
        graph: The graph, before any step.
        kinds: The classes of the rules, cheapest first.
        weights: For each, how many times the level it may spend.
        limits: What an effort of 1 allows.
        effort: Where `OutOfWork` ends even a turn.
    """

    cdef Graph graph
    cdef readonly Components components
    cdef list kinds
    cdef vector[Account] accounts
    cdef vector[PyObject*] entrants  # the components of this round
    cdef Limits limits
    cdef double effort, rung
    cdef double read  # of the whole model
    cdef double unit  # the work for an effort of 1
    cdef double first_level, level
    cdef int largest
    cdef int leader  # the rule that goes first
    cdef int64_t origin  # where the clock would have started, had it counted only the ladder
    cdef int64_t spent

    def __init__(self, Graph graph, list kinds, list weights, dict limits, double effort, starts):
        self.graph, self.kinds, self.limits, self.effort = graph, kinds, limits, effort
        self.components = Components(graph, starts)
        for weight in weights:
            self.accounts.push_back(Account(weight, 0, 0, 0))
        self.read = min(work_of_read(graph.left, graph.edges), self.limits.longest_read)

    def climb(self, double rung):
        """Give turns until one removes something, and return True, or until the effort `rung`."""
        cdef int left = self.graph.left
        if not self.unit:
            self.measure()
        self.rung, self.origin = rung, self.graph.clock.work - self.spent
        self.graph.clock.last_work = self.origin + <int64_t>min(self.effort * self.unit, 2.0**62)
        try:
            with nogil:
                guarded(run_rounds, <void*>self)
        finally:
            self.graph.clock.last_work = INT64_MAX
            self.spent = self.graph.clock.work - self.origin
        return self.graph.left < left

    def account(self, int number):
        """What a rule has removed, its seconds, and whether it had more to try."""
        cdef Component component
        cdef bint stopped = self.components.left != self.graph.left or not self.components.complete
        for component in self.components.items:
            stopped |= not component.concluded and (
                component.prices.empty() or NO_TURN < component.prices[number] < INFINITY
            )
        cdef Account account = self.accounts[number]
        return account.removed, account.seconds, stopped and self.graph.left > 0

    cdef void measure(self) noexcept nogil:
        """A model that the sparse rules have nearly solved is not worth its whole budget."""
        cdef double read = min(self.read, 2 * work_of_read(self.graph.left, self.graph.edges))
        self.first_level = self.unit = max(self.limits.reads * read, self.limits.least_work)
        while self.first_level >= 2 * self.limits.first_reads * read:
            self.first_level /= 2

    cdef int run_rounds(self) except -1 nogil:
        cdef int left = self.graph.left, largest = self.largest_component(), place, number
        cdef double reach = min(self.rung, self.effort) * self.unit, reads
        cdef PyObject* component
        if self.components.left != left or largest > self.largest and not self.components.complete:
            self.components.refresh(largest)
            self.largest, self.level = largest, min(self.first_level, reach)
        while self.level <= reach:
            reads = 0
            self.choose_entrants()
            for component in self.entrants:
                self.enrol(<Component>component)
                self.seek_incumbent(<Component>component)
                reads += read_of(<Component>component)
            for place in range(<int>self.accounts.size()):
                number = (self.leader + place) % self.accounts.size()
                for component in self.entrants:
                    if not self.offer_turn(number, <Component>component, reads, reach):
                        return 0
                if self.graph.left < left:
                    return 0
            self.level *= 2
        return 0

    cdef int largest_component(self) except -1 nogil:
        """The rules for groups take nearly linear time, so a graph of groups may be larger."""
        cdef double largest = min(self.limits.variables * sqrt(self.rung), self.graph.left)
        if largest < self.graph.left <= self.limits.variables_in_groups:
            if self.graph.edges <= self.limits.biases_in_groups:
                if hint_of(self.graph) == MOSTLY_GROUPS:
                    return self.graph.left
        return <int>largest

    cdef int choose_entrants(self) except -1 nogil:
        """A component on which no rule has more to try takes up no room."""
        cdef vector[pair[double, int]] by_size
        cdef pair[double, int] ranked
        cdef vector[int] chosen
        cdef double room = self.level / self.limits.crowded_reads
        cdef int places = self.limits.components, i
        for i in range(<int>self.components.listed.size()):
            if not (<Component>self.components.listed[i]).concluded:
                ranked.first, ranked.second = read_of(<Component>self.components.listed[i]), i
                by_size.push_back(ranked)
        sort(by_size.begin(), by_size.end())
        for ranked in by_size:
            if places > 0 or ranked.first <= room:
                chosen.push_back(ranked.second)
                if has_more_to_try(<Component>self.components.listed[ranked.second]):
                    places, room = places - 1, room - ranked.first
        sort(chosen.begin(), chosen.end())
        self.entrants.clear()
        for i in chosen:
            self.entrants.push_back(self.components.listed[i])
        return 0

    cdef int enrol(self, Component component) except -1 nogil:
        """A rule asks at first for what it has spent on the component's parent, if anything."""
        if component.prices.empty():
            component.spent.resize(self.accounts.size())
            component.prices = component.spent
            component.rules.resize(self.accounts.size())
            if self.limits.incumbent_reads:
                with gil:
                    component.search = IncumbentSearch(self.graph.clock)
        return 0

    cdef int seek_incumbent(self, Component component) except -1 nogil:
        """It keeps pace with the level, and with the proofs, most of which fail without it."""
        cdef double reads = max(self.limits.incumbent_reads * self.level / self.unit, 1.0)
        cdef double work = 0, spent
        cdef int64_t start = self.graph.clock.work
        for spent in component.spent:
            work += self.limits.incumbent_share * spent
        work = max(work, reads * min(read_of(component), self.limits.longest_incumbent_read))
        work -= component.spent_on_incumbent
        if component.search is not None and work > component.spent_on_incumbent / 2:
            (<IncumbentSearch>component.search).improve(component, <int64_t>min(work, 2.0**60))
            component.spent_on_incumbent += max(self.graph.clock.work - start, work)
        return 0

    cdef int offer_turn(
        self, int number, Component component, double reads, double reach
    ) except -1 nogil:
        """Return False if a turn is due, but beyond the reach."""
        if component.concluded:
            return True
        if component.has_news:
            wake_rules(component)
        cdef double price = component.prices[number]
        cdef double work = self.accounts[number].weight * self.level * read_of(component) / reads
        work -= component.spent[number]
        if price == NO_TURN or price > work or work <= 0:
            return True
        if self.graph.clock.work - self.origin + price > reach:
            return False
        if component.rules[number] == NULL:
            with gil:
                rule = self.kinds[number](self.graph)
                component.owned.append(rule)
                component.rules[number] = <PyObject*>rule
        self.take_turn(number, <ComponentRule>component.rules[number], component, work)
        if component.concluded:
            self.accounts[number].concluded += 1
            if self.accounts[number].concluded == LEADING_CONCLUSIONS:
                self.leader = number
                self.accounts[number].weight *= LEADING_WEIGHT
            with gil:
                component.owned = component.search = component.choices = None
        return True

    cdef int take_turn(
        self, int number, ComponentRule rule, Component component, double work
    ) except -1 nogil:
        cdef int64_t start = self.graph.clock.work
        cdef int left = self.graph.left
        cdef double seconds = steady_seconds()
        rule.price, rule.budget.left = NO_TURN, 0
        grant(&rule.budget, work)
        open_budget(&rule.budget, self.graph.clock)
        try:
            rule.examine(component)
        finally:
            self.accounts[number].removed += left - self.graph.left
            self.accounts[number].seconds += steady_seconds() - seconds
        rule.spent += self.graph.clock.work - start
        component.spent[number] += self.graph.clock.work - start
        component.prices[number] = rule.price
        return 0


cdef int run_rounds(void* ladder) except -1 nogil:
    return (<Ladder>ladder).run_rounds()


cdef bint has_more_to_try(Component component) noexcept nogil:
    cdef double price
    for price in component.prices:
        if NO_TURN < price < INFINITY:
            return True
    return component.prices.empty()


cdef void wake_rules(Component component) noexcept nogil:
    cdef size_t number
    component.has_news = False
    for number in range(component.rules.size()):
        if component.rules[number] and component.prices[number] != NO_TURN:
            component.prices[number] = 0
