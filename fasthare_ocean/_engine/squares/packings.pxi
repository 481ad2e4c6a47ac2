"""Recovers a count over all variables, and the set packing constraints that it hides.

The count gives every pair one coupler, which is the lightest. What is left on top marks the pairs
that exclude each other, and their cliques become squares too. A pair in several cliques shares its
coupler among them. Positive couplers that then remain are dropped, which only lowers an energy.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..conflicts.conflicts cimport cover_with_cliques
from ..core.core cimport Ranked, spend
# from remainder: Remainder, Square, Term

cdef double MOST_UNMARKED = 0.1  # of the weight on top of the count


cdef class Packings(Remainder):
    cdef int take_packings(self, Component component) except -1 nogil:
        """Return whether the component is of this kind."""
        cdef int64_t lightest = INT64_MAX, heaviest = 0, coupler
        cdef double marked = 0, unmarked = 0
        cdef vector[vector[int]] cliques
        cdef vector[char] excludes
        cdef Square count
        cdef int u
        for coupler in component.quadratic:
            lightest, heaviest = min(lightest, coupler), max(heaviest, coupler)
        if component.quadratic.size() < <size_t>component.size * (component.size - 1) or not (
            0 < lightest < heaviest - self.tolerance
        ):
            return False
        for coupler in component.quadratic:
            excludes.push_back(4 * (coupler - lightest) > heaviest - lightest)
            marked += excludes.back() * (coupler - lightest)
            unmarked += (1 - excludes.back()) * (coupler - lightest)
        spend(self.clock, 4 * excludes.size())
        if unmarked > MOST_UNMARKED * marked:
            return False
        for u in range(component.size):
            count.terms.push_back(Term(u, 1))
        count.weight, count.slack = lightest // 2, -1
        if not self.take(count):
            return False
        cover_with_cliques(component, self.clock, excludes, cliques)
        self.take_cliques(cliques)
        for u in range(component.size):
            self.drop_positive(&self.couplers[u])
        return True

    cdef int take_cliques(self, vector[vector[int]]& cliques) except -1 nogil:
        """Smallest first, one whose pairs are all in others is dropped, as likely to be chance."""
        cdef size_t size = self.couplers.size(), k
        cdef vector[int] holders  # by pair
        cdef vector[Ranked] by_size
        cdef vector[Square] squares
        cdef Ranked ranked
        cdef int u, v
        holders.resize(size * size)
        for k in range(cliques.size()):
            by_size.push_back(Ranked(cliques[k].size(), k))
            self.count_pairs(cliques[k], holders, 1)
        sort(by_size.begin(), by_size.end())
        for ranked in by_size:
            if not self.count_pairs(cliques[ranked.second], holders, -1):
                cliques[ranked.second].clear()
            self.count_pairs(cliques[ranked.second], holders, 1)
        squares.resize(cliques.size())
        for k in range(cliques.size()):
            squares[k].weight, squares[k].slack = INFINITY, -1
            for u in cliques[k]:
                squares[k].terms.push_back(Term(u, 1))
                self.spread(self.couplers[u])
                for v in cliques[k]:
                    if v != u:
                        squares[k].weight = min(
                            squares[k].weight, self.coefficients[v] // (2 * holders[u * size + v])
                        )
                self.wipe(self.couplers[u])
        for k in range(cliques.size()):
            if not cliques[k].empty():
                self.take(squares[k])
        return 0

    cdef int count_pairs(self, vector[int]& clique, vector[int]& holders, int step) except -1 nogil:
        """Return whether that leaves some pair in no clique."""
        cdef size_t size = self.couplers.size()
        cdef bint is_bare = False
        cdef int u, v
        for u in clique:
            spend(self.clock, 2 * clique.size())
            for v in clique:
                holders[u * size + v] += step
                is_bare |= not holders[u * size + v]
        return is_bare

    cdef int drop_positive(self, vector[Term]* couplers) except -1 nogil:
        cdef int kept = 0
        cdef Term term
        for term in couplers[0]:
            couplers[0][kept] = term
            kept += term.value < 0
        couplers.resize(kept)
        return 0
