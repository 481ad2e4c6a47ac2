"""Runs rules to a fixed point: cheap ones first, and only where something has changed.

Every test is made on the current graph and its step is taken at once. That does the paper's
identify, enlarge and compress rounds in one loop, and is right for weak merges too.

Reading the clock costs as much as a local test. So only the total time of the local rules is
measured in full, and it is shared among them by timing a sample of their calls.
"""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

# from adjacency: Arc, Vertex
# from budget: Budget, close_budget, grant, open_budget
# from candidates: Candidates, Edge
# from clock: spend, steady_seconds
# from graph: Graph, is_left
# from memory: guarded, prefetch
# from queue: Queue, make_room, peek, pop, push
# from rule: EdgeRule, FirstRule, GraphRule, Rule, VertexRule

cdef enum:
    HUB_DEGREE = 48
    CHANGES_PER_SCAN = 4  # a hub is read again once one in this many of its edges has changed
    FREE_HUB_WORK = 20_000_000
    HUB_WORK_PER_EDGE = 50
    CACHED_EDGES = 30_000  # a smaller graph gains nothing from prefetching
    VISITS_PER_SAMPLE = 61
    FIRST_SAMPLES = 8  # visits of each kind that are all timed, so that small models have some

cdef double SHORTEST_STEP = 1e-9  # seconds


cdef enum Stage:
    SHORTCUT
    ORDINARY
    LAST_RESORT


cdef struct Stopwatch:
    int64_t visits
    int64_t next_sample
    int weight  # how many visits this one stands for, or 0 if it is not timed
    double last


cdef inline void start_visit(Stopwatch* watch, int degree) noexcept nogil:
    watch.weight = 0
    if degree > HUB_DEGREE:
        watch.weight = 1
    else:
        watch.visits += 1
        if watch.visits >= watch.next_sample:
            watch.weight = 1 if watch.visits <= FIRST_SAMPLES else VISITS_PER_SAMPLE
            watch.next_sample = watch.visits + watch.weight
    if watch.weight:
        watch.last = steady_seconds()


cdef inline void lap(Stopwatch* watch, double* seconds) noexcept nogil:
    cdef double before = watch.last
    if watch.weight:
        watch.last = steady_seconds()
        seconds[0] += watch.weight * (watch.last - before)


@cython.final
cdef class Scheduler:
    """Args:
        graph: The graph to reduce.
        rules: Cheapest first.
        alpha: Candidate edges per vertex.
    """

    cdef Graph graph
    cdef Candidates candidates
    cdef list rules  # keeps alive what the vectors below point to
    cdef vector[PyObject*] first_rules, edge_rules, vertex_rules, graph_rules
    cdef Queue first_queue, second_queue, resting_hubs
    cdef vector[int] changes
    cdef Budget hub_budget
    cdef int left_at_last_pass  # over all vertices
    cdef double seconds
    cdef bint hubs_unread
    cdef Stopwatch first_watch, second_watch
    cdef double candidate_seconds  # sampled, as those of the local rules are until the end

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
                self.graph_rules.push_back(<PyObject*><GraphRule?>rule)
        make_room(&self.first_queue, graph.size)
        make_room(&self.second_queue, graph.size)
        make_room(&self.resting_hubs, graph.size)
        self.changes.resize(graph.size)
        self.left_at_last_pass = -1
        grant(&self.hub_budget, FREE_HUB_WORK + HUB_WORK_PER_EDGE * graph.edges)

    def run(self):
        """Reach a fixed point. A later call follows up what has changed or been funded since."""
        cdef double start = steady_seconds()
        try:
            with nogil:
                guarded(run_scheduler, <void*>self, 0)
        finally:
            self.seconds += steady_seconds() - start

    cdef int run_all(self) except -1 nogil:
        cdef int v
        spend(self.graph.clock, 0)  # a time limit may be over already
        if self.left_at_last_pass < 0:
            self.give_turns(SHORTCUT)
        while self.graph.left:
            if self.needs_pass():
                self.left_at_last_pass = self.graph.left
                for v in range(self.graph.size):
                    push(&self.first_queue, v)
            self.propagate()
            while self.wake_hubs() or self.give_turns(ORDINARY) or self.give_turns(LAST_RESORT):
                pass
            if not self.needs_pass():
                break
        return 0

    cdef inline bint needs_pass(self) noexcept nogil:
        """A refused step can become possible through a change to its other end."""
        if self.left_at_last_pass < 0:
            return True
        return self.graph.constrained and self.graph.left != self.left_at_last_pass

    cdef int propagate(self) except -1 nogil:
        """Run the local rules until both queues are empty."""
        cdef int v
        while True:
            if not self.graph.touched.empty():
                self.spread_changes()
            if self.first_queue.length:
                v = pop(&self.first_queue)
                if is_left(self.graph, v):
                    self.changes[v] = 0
                    start_visit(&self.first_watch, self.graph.vertices[v].degree)
                    self.examine_vertex(v, self.first_rules, &self.first_watch)
                    if is_left(self.graph, v):
                        push(&self.second_queue, v)
            elif self.second_queue.length:
                if self.graph.edges > CACHED_EDGES and self.second_queue.length > 2:
                    self.fetch_ahead()
                v = pop(&self.second_queue)
                if is_left(self.graph, v) and not self.examine_closely(v):
                    self.announce(v)
            else:
                return 0

    cdef inline void fetch_ahead(self) noexcept nogil:
        """Ask for the neighbours of the next vertex but one, which edge rules will weigh."""
        cdef Vertex* vertices = self.graph.vertices.data()
        cdef Vertex* vertex = &vertices[peek(&self.second_queue, 2)]
        cdef Arc* arcs
        cdef Arc arc
        cdef bint heavy
        for arc in vertex.arcs[:min(vertex.degree, 16)]:
            prefetch(&vertices[arc.to])
        vertex = &vertices[peek(&self.second_queue, 1)]
        for arc in vertex.arcs[:min(vertex.degree, 16)]:
            # Candidate edges are heavy ones. The rest ask for what is there, to save a branch.
            arcs = vertices[arc.to].arcs
            heavy = fabs(arc.weight) * vertex.degree >= vertex.absolute_weight
            arcs = arcs if heavy else vertex.arcs
            prefetch(arcs)
            prefetch(arcs + 4)

    cdef int give_turns(self, Stage stage) except -1 nogil:
        """Give each graph rule its turn until one removes something."""
        cdef PyObject* rule
        cdef int start = self.graph.left
        cdef bint again
        for rule in self.graph_rules:
            again = (<GraphRule>rule).is_funded
            while again and self.graph.left:
                again = self.take_turn(<GraphRule>rule, stage)
                self.propagate()
            if self.graph.left < start:
                return True
        return False

    cdef int take_turn(self, GraphRule rule, Stage stage) except -1 nogil:
        cdef int left = self.graph.left
        cdef double start = steady_seconds()
        open_budget(&rule.budget, self.graph.clock)
        try:
            if stage == SHORTCUT:
                return rule.shortcut()
            return rule.apply() if stage == ORDINARY else rule.last_resort()
        finally:  # the time limit can strike between two steps of one turn
            close_budget(&rule.budget, self.graph.clock)
            rule.seconds += steady_seconds() - start
            self.credit(rule, left)

    cdef int examine_vertex(
        self, int v, vector[PyObject*]& rules, Stopwatch* watch
    ) except -1 nogil:
        cdef PyObject* rule
        cdef int left = self.graph.left
        spend(self.graph.clock, 4 + self.graph.vertices[v].degree)
        for rule in rules:
            if self.note(<Rule>rule, (<VertexRule>rule).examine(v), left, watch):
                return True
        return False

    cdef int examine_closely(self, int v) except -1 nogil:
        cdef Stopwatch* watch = &self.second_watch
        cdef PyObject* rule
        cdef int left = self.graph.left, rank
        cdef Edge edge
        start_visit(watch, self.graph.vertices[v].degree)
        for rule in self.first_rules:
            if self.note(<Rule>rule, (<FirstRule>rule).examine_again(v), left, watch):
                return True
        if not self.edge_rules.empty():
            spend(self.graph.clock, 4 + self.graph.vertices[v].degree)
            for rank in range(self.candidates.choose(v)):
                self.candidates.describe(rank, &edge)
                if edge.corner_count:
                    lap(watch, &self.candidate_seconds)
                    for rule in self.edge_rules:
                        if self.note(<Rule>rule, (<EdgeRule>rule).examine(&edge), left, watch):
                            return True
            lap(watch, &self.candidate_seconds)
        return self.examine_vertex(v, self.vertex_rules, watch)

    cdef inline bint note(self, Rule rule, bint stepped, int left, Stopwatch* watch) noexcept nogil:
        """Account for one call of a local rule, and return whether it removed something."""
        lap(watch, &rule.seconds)
        return stepped and self.credit(rule, left)

    cdef inline bint credit(self, Rule rule, int left_before) noexcept nogil:
        rule.removed += left_before - self.graph.left
        return self.graph.left < left_before

    cdef inline void announce(self, int v) noexcept nogil:
        cdef PyObject* rule
        for rule in self.graph_rules:
            (<GraphRule>rule).notice(v)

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
        for v in self.graph.dominated:  # even a hub, or a cascade would take a scan for each step
            push(&self.first_queue, v)
        self.graph.dominated.clear()

    cdef int wake_hubs(self) except -1 nogil:
        """Examine the hubs with unread changes, and return whether there were any.

        Without a budget, hubs that yield one step per scan would take quadratic time, or cubic
        in a dense graph. Graph rules need not wait for the hubs once it is spent.
        """
        cdef int v
        while self.resting_hubs.length:
            v = pop(&self.resting_hubs)
            if self.changes[v] and is_left(self.graph, v):
                if self.hub_budget.left <= 0:
                    self.hubs_unread = True
                else:
                    push(&self.first_queue, v)
        if not self.first_queue.length:
            return False
        open_budget(&self.hub_budget, self.graph.clock)
        self.propagate()
        close_budget(&self.hub_budget, self.graph.clock)
        return True

    def share_time(self):
        """At the end, scale the local rules' samples to the time that graph rules did not take."""
        cdef double total = self.seconds
        cdef list local = []
        cdef double sampled = 0
        cdef Rule rule
        for rule in self.rules:
            if isinstance(rule, GraphRule):
                total -= rule.seconds
                continue
            local.append(rule)
            if isinstance(rule, EdgeRule):
                rule.seconds += self.candidate_seconds / self.edge_rules.size()
            rule.seconds += SHORTEST_STEP * rule.removed  # the sample may have missed them all
            rule.out_of_budget = self.hubs_unread
            sampled += rule.seconds
        for rule in local:
            rule.seconds *= max(total, 0) / sampled if sampled else 0


cdef int run_scheduler(void* scheduler, int _) except -1 nogil:
    return (<Scheduler>scheduler).run_all()
