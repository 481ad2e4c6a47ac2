"""Branch on the values of groups under the linear bound, and keep what the best states share.

Proof. Some ground state is free of conflicts, and under `strict` each (`groups.pyx`). A branch
either takes a value or rules it out, and ends only when the bound shows that it has no such state
up to the limit (`propagation.pyx`). So every such state is met.
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.search cimport TreeSearch, may_go_on, reach
from fasthare_ocean._engine.rules.bounds.tune cimport T
from fasthare_ocean._engine.rules.groups.network cimport Terms
from fasthare_ocean._engine.rules.groups.propagation cimport Propagation
from fasthare_ocean._engine.rules.groups.root cimport give_network

cdef enum:
    MOST_SAVED = 6_000_000  # numbers, over all open branches

cdef double PATIENCE = T("BP", 6), SP = T("SP", 2), FW = T("FW", 1), DEC = T("DEC", 1), ORD = T("ORD", 0), NS = T("NS", 0), ND = T("ND", 100), NE = T("NE", 0.3), REG = T("REG", 0)


cdef class Branching(TreeSearch):
    cdef Propagation network
    cdef Terms root
    cdef vector[Terms] saved
    cdef vector[double] failures  # by part, with recent ones counting more
    cdef vector[char] state

    def __init__(self, Graph graph, bint deep):
        self.reads = 60

    cdef int set_up(self, Piece piece) except -1 nogil:
        if not give_network(self, piece) or piece.concluded:
            return False
        with gil:
            self.network = piece.network
        self.root = self.network.terms
        self.state.resize(piece.size)
        self.failures.assign(self.network.parts.size(), 1)
        return True

    cdef int explore(self, Piece piece) except -1 nogil:
        cdef size_t numbers = self.root.shifts.size() + self.root.prices.size()
        numbers += 2 * self.root.costs.size()
        cdef vector[int] path
        cdef int value
        cdef bint is_open = True
        self.network.terms = self.root
        while may_go_on(self, 40 + numbers // 4):
            self.network.limit = self.limit
            if is_open and NS and path.size() < ND:
                is_open = self.network.shake(NE, <int>NS, self.pass_ends_at)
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
                self.failures[self.network.failed_at] += FW
            if path.empty():
                return True
            value, is_open = path.back(), True
            path.pop_back()
            self.network.terms = self.saved[path.size()]
            self.network.rule_out(value)
        return False

    cdef int choose(self) noexcept nogil:
        """The best value of the part with the fewest good ones for its failures, or -1."""
        cdef int number, first, k, value, best, chosen = -1
        cdef double room = self.limit - self.network.terms.bound + 1, choices, score, lowest = 0
        cdef double spare
        for number in range(<int>self.network.parts.size()):
            if self.network.terms.live_count[number] < 2:
                continue
            first, choices = self.network.parts[number].first_value, 0
            best = first + self.network.terms.live[first]
            for k in range(first, first + self.network.terms.live_count[number]):
                value = first + self.network.terms.live[k]
                spare = max(1 - self.network.beliefs[value] / room, 0)
                choices += spare * spare if SP == 2 else spare if SP == 1 else 1 if SP == 0 else spare * spare * spare * spare
                if self.network.beliefs[value] <= self.network.beliefs[best]:
                    best = value
            score = (choices - REG) / self.failures[number] * (1 + ORD * number / self.network.parts.size())
            if chosen < 0 or score < lowest:
                chosen, lowest = best, score
        return chosen
