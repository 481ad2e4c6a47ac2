"""The linear bound over groups: fix what no rival can do otherwise, or solve the piece.

Proof. Some ground state is free of conflicts (`groups.pyx`). For those states `propagation.pyx`
writes the energy as a bound plus terms that are not negative, and rules out each value whose term
takes it past the rivals. A value is also ruled out if assuming it leaves no rival. So that ground
state is no rival, and then the incumbent is as good, or else it avoids those values. They are
imposed only where the incumbent avoids them too.
"""

from libc.stdint cimport int64_t

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.bounds.survey cimport PieceRule, affords
from fasthare_ocean._engine.rules.groups.network cimport Terms
from fasthare_ocean._engine.rules.groups.propagation cimport Propagation
from fasthare_ocean._engine.rules.groups.root cimport give_network


cdef class Linear(PieceRule):
    cdef Propagation network

    def __init__(self, Graph graph, bint deep):
        self.reads = 20

    cdef int examine(self, Piece piece) except -1 nogil:
        if not (self.is_much_smaller(piece) and give_network(self, piece)) or piece.concluded:
            return 0
        with gil:
            self.network = piece.network
        if not self.probe(piece):
            return piece.conclude()
        return self.fix_values(piece)

    cdef int probe(self, Piece piece) except -1 nogil:
        """Try each value, until a stretch of them all stand. Return False if no rival is left."""
        cdef Terms saved = self.network.terms
        cdef int count = self.network.variable_of.size(), turn = 0, value, failures = 0
        cdef bint stands
        while failures < (count if self.deep else min(count, 24)) and affords(self, 1):
            turn += 1
            value = <int64_t>turn * 7919 % count
            if turn > 8 * count:
                break
            if saved.settled[self.network.part_of[value]] or not self.is_live(value):
                continue
            stands = self.network.assume(value) and self.network.tighten(8, self.give_up_at)
            spend(self.graph.clock, saved.shifts.size() + saved.prices.size() + count)
            self.network.terms = saved
            failures = failures + 1 if stands else 0
            if not stands:
                self.network.rule_out(value)
                if not self.network.tighten(8, self.give_up_at):
                    return False
                saved = self.network.terms
        piece.raise_bound(saved.bound)
        return True

    cdef bint is_live(self, int value) noexcept nogil:
        cdef int number = self.network.part_of[value], k
        cdef int first = self.network.parts[number].first_value
        for k in range(first, first + self.network.terms.live_count[number]):
            if first + self.network.terms.live[k] == value:
                return True
        return False

    cdef int fix_values(self, Piece piece) except -1 nogil:
        cdef int value, u
        for value in range(<int>self.network.variable_of.size()):
            u = self.network.variable_of[value]
            if u < 0:
                continue
            if not self.is_live(value):
                if not piece.best[u]:
                    piece.fix(u, 0)
            elif piece.best[u] and self.network.terms.live_count[self.network.part_of[value]] == 1:
                piece.fix(u, 1)
        return 0
