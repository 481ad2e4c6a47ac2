"""Branch on the values of groups under the linear bound, and keep what the best states share.

Proof. Some ground state is free of conflicts, and under `strict` each (`groups.pyx`). A branch
either takes a value or rules it out, and ends only when the bound shows that it has no such state
up to the limit (`propagation.pyx`). So every such state is met.
"""

from libcpp.vector cimport vector

from fasthare_ocean._engine.core.clock cimport count_work
from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.search cimport TreeSearch, may_go_on, reach
from fasthare_ocean._engine.rules.groups.network cimport Part, Terms
from fasthare_ocean._engine.rules.groups.propagation cimport Propagation
from fasthare_ocean._engine.rules.groups.root cimport give_network

cdef enum:
    MOST_SAVED = 6_000_000  # numbers, over all open branches

cdef double PATIENCE = 5
cdef double FAILURE_WEIGHT = 0.1


cdef class Branching(TreeSearch):
    cdef Propagation network
    cdef vector[Terms] saved
    cdef vector[double] failures  # by part
    cdef vector[char] state

    def __init__(self, Graph graph, bint deep):
        self.reads = 70

    cdef int set_up(self, Piece piece) except -1 nogil:
        if not give_network(self, piece) or piece.concluded:
            return False
        with gil:
            self.network = piece.network
        self.floor = self.network.terms.bound
        self.state.resize(piece.size)
        self.failures.assign(self.network.parts.size(), 1)
        return True

    cdef int explore(self, Piece piece) except -1 nogil:
        cdef Terms root = self.network.terms
        cdef size_t numbers = root.shifts.size() + root.prices.size() + 2 * root.costs.size()
        cdef bint finished = self.branch(piece, numbers)
        self.network.terms = root
        return finished

    cdef int branch(self, Piece piece, size_t numbers) except -1 nogil:
        cdef vector[int] path
        cdef int value
        cdef bint is_open = True
        while may_go_on(self, 40 + numbers // 4):
            self.network.limit = self.limit
            if is_open and self.network.tighten(PATIENCE, self.pass_ends_at):
                value = self.choose()
                if value >= 0:
                    if path.size() * numbers > MOST_SAVED:
                        return False
                    self.saved.resize(max(self.saved.size(), path.size() + 1))
                    self.saved[path.size()] = self.network.terms
                    path.push_back(value)
                    is_open = self.network.assume(value)
                    continue
                self.network.read_state(self.state)
                reach(self, piece, self.state.data())
            else:
                self.failures[self.network.failed_at] += FAILURE_WEIGHT
            if path.empty():
                return True
            value, is_open = path.back(), True
            path.pop_back()
            self.network.terms = self.saved[path.size()]
            self.network.rule_out(value)
        return False

    cdef int choose(self) noexcept nogil:
        """The best value of the part with the fewest values for its tables and failures, or -1."""
        cdef int number, chosen = -1, tables, k
        cdef double score, lowest = 0
        cdef Part* part
        count_work(self.graph.clock, self.network.sides.size() // 2)
        for number in range(<int>self.network.parts.size()):
            if self.network.terms.live_count[number] > 1:
                part, tables = &self.network.parts[number], 1
                for k in range(part.first_side, part.end_side):
                    tables += not self.network.terms.settled[self.network.sides[k].other]
                score = self.network.terms.live_count[number] / (tables * self.failures[number])
                if chosen < 0 or score < lowest:
                    chosen, lowest = number, score
        return self.network.best_value(chosen) if chosen >= 0 else -1
