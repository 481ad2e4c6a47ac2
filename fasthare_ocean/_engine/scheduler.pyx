"""Runs rules to a fixed point: cheap ones first, and only where something has changed.

Every test is made on the current graph and its step is taken at once. That does the paper's
identify, enlarge and compress rounds in one loop, and is right for weak merges too.
"""

from cpython.ref cimport PyObject
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.candidates cimport Candidates, Edge
from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport Graph, is_left
from fasthare_ocean._engine.core.queue cimport Queue, make_room, pop, push
from fasthare_ocean._engine.core.rule cimport EdgeRule, FirstRule, Rule, SearchRule, VertexRule

cdef enum:
    HUB_DEGREE = 48
    CHANGES_PER_SCAN = 4  # a hub is read again once one in this many of its edges has changed
    FREE_HUB_WORK = 1000000


cdef enum Stage:
    SHORTCUT
    ORDINARY
    LAST_RESORT


cdef int attempt(SearchRule rule, Stage stage) except -1 nogil:
    if stage == SHORTCUT:
        return rule.shortcut()
    return rule.search() if stage == ORDINARY else rule.last_resort()


cdef class Scheduler:
    """Args:
        graph: The graph to reduce.
        rules: Cheapest first.
        alpha: Candidate edges per vertex.
    """

    cdef Graph graph
    cdef Candidates candidates
    cdef list rules  # keeps alive what the vectors below point to
    cdef vector[PyObject*] first_rules, edge_rules, vertex_rules, search_rules
    cdef Queue first_queue, second_queue, resting_hubs
    cdef vector[int] changes
    cdef int64_t hub_work

    def __init__(self, Graph graph not None, list rules not None, double alpha):
        self.graph = graph
        self.candidates = Candidates(graph, alpha)
        self.rules = rules
        for rule in rules:
            if isinstance(rule, FirstRule):
                self.first_rules.push_back(<PyObject*>rule)
            elif isinstance(rule, EdgeRule):
                self.edge_rules.push_back(<PyObject*>rule)
            elif isinstance(rule, VertexRule):
                self.vertex_rules.push_back(<PyObject*>rule)
            else:
                self.search_rules.push_back(<PyObject*><SearchRule?>rule)
        make_room(&self.first_queue, graph.size)
        make_room(&self.second_queue, graph.size)
        make_room(&self.resting_hubs, graph.size)
        self.changes.resize(graph.size)

    def run(self):
        cdef int left
        with nogil:
            spend(self.graph.clock, 0)  # a time limit may be over already
            self.search(SHORTCUT)
            while self.graph.left:
                left = self.graph.left
                self.run_to_fixed_point()
                # A refused step can become possible through a change to its other end.
                if not self.graph.constrained or self.graph.left == left:
                    break

    cdef int run_to_fixed_point(self) except -1 nogil:
        cdef int v
        for v in range(self.graph.size):
            push(&self.first_queue, v)
        while True:
            self.settle()
            if not (self.wake_hubs() or self.search(ORDINARY) or self.search(LAST_RESORT)):
                return 0

    cdef int settle(self) except -1 nogil:
        """Run the local rules until both queues are empty."""
        cdef int v
        while True:
            if not self.graph.touched.empty():
                self.spread_changes()
            if self.first_queue.length:
                v = pop(&self.first_queue)
                if is_left(self.graph, v):
                    self.changes[v] = 0
                    self.examine_vertex(v, self.first_rules)
                    if is_left(self.graph, v):
                        push(&self.second_queue, v)
            elif self.second_queue.length:
                v = pop(&self.second_queue)
                if is_left(self.graph, v) and not self.examine_closely(v):
                    self.announce(v)
            else:
                return 0

    cdef int search(self, Stage stage) except -1 nogil:
        """Give each search rule its turn until one removes something."""
        cdef PyObject* rule
        cdef int start = self.graph.left, left
        cdef bint again
        for rule in self.search_rules:
            again = True
            while again and self.graph.left:
                left = self.graph.left
                try:
                    again = attempt(<SearchRule>rule, stage)
                finally:  # the time limit can strike between two steps of one search
                    self.credit(<Rule>rule, left)
                self.settle()
            if self.graph.left < start:
                return True
        return False

    cdef int examine_vertex(self, int v, vector[PyObject*]& rules) except -1 nogil:
        cdef PyObject* rule
        cdef int left = self.graph.left
        spend(self.graph.clock, 4 + self.graph.vertices[v].degree)
        for rule in rules:
            if (<VertexRule>rule).examine(v):
                return self.credit(<Rule>rule, left)
        return False

    cdef int examine_closely(self, int v) except -1 nogil:
        cdef PyObject* rule
        cdef int left = self.graph.left, rank
        cdef Edge edge
        for rule in self.first_rules:
            if (<FirstRule>rule).examine_again(v):
                return self.credit(<Rule>rule, left)
        if not self.edge_rules.empty():
            spend(self.graph.clock, 4 + self.graph.vertices[v].degree)
            for rank in range(self.candidates.choose(v)):
                self.candidates.describe(rank, &edge)
                if edge.corner_count:
                    for rule in self.edge_rules:
                        if (<EdgeRule>rule).examine(&edge):
                            return self.credit(<Rule>rule, left)
        return self.examine_vertex(v, self.vertex_rules)

    cdef inline bint credit(self, Rule rule, int left_before) noexcept nogil:
        rule.removed += left_before - self.graph.left
        return self.graph.left < left_before

    cdef inline void announce(self, int v) noexcept nogil:
        cdef PyObject* rule
        for rule in self.search_rules:
            (<SearchRule>rule).notice(v)

    cdef inline void spread_changes(self) noexcept nogil:
        cdef int v, degree
        for v in self.graph.touched:
            degree = self.graph.vertices[v].degree
            if degree > HUB_DEGREE:
                self.changes[v] += 1
                if self.changes[v] < degree // CHANGES_PER_SCAN:
                    push(&self.resting_hubs, v)
                    continue
            push(&self.first_queue, v)
        self.graph.touched.clear()

    cdef bint wake_hubs(self) noexcept nogil:
        """Queue the hubs with unread changes, unless doing that has been most of the work.

        Without the limit, a hub that yields one step per scan would take quadratic time.
        """
        cdef int v
        if self.hub_work > FREE_HUB_WORK + self.graph.clock.work // 4:
            return False
        while self.resting_hubs.length:
            v = pop(&self.resting_hubs)
            if self.changes[v]:
                self.hub_work += self.graph.vertices[v].degree
                push(&self.first_queue, v)
        return self.first_queue.length > 0
