"""The Lagrangian dual of Barahona and Mahjoub's cycle relaxation: a packing of frustrated cycles.

The energy is the weight of the edges that a state cuts, with linear biases as edges to the anchor.
A *literal* says that an edge is cut, or that it is not. A *frustrated cycle* has a literal on each
of its edges, and an odd number of them say "cut". A state cuts a cycle an even number of times, so
it breaks at least one literal: that is the cycle inequality.

We approach the best multipliers of those inequalities by the proximal point method, with a sweep of
Hildreth's projections for each step. That search may round as it likes, since `certify` works out
the bound of whatever multipliers it is given, in integers.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport Component, CutEdge
from ..core.core cimport Clock, spend

cdef double STIFFNESS = 0.2  # the reduced cost that moves an edge by 1 in a step, in mean weights
cdef double PENALTY = 100  # in those

cdef struct Link:
    int to
    int edge

cdef struct Cycle:
    int length  # its literals follow those of the cycle before
    int idle  # rounds since it had a multiplier
    double multiplier  # in units of `scale`


@cython.final
cdef class Packing:
    cdef Clock clock
    cdef int anchor
    cdef vector[vector[Link]] links
    cdef vector[int64_t] weights
    cdef int64_t offset
    cdef double scale

    cdef vector[Cycle] cycles
    cdef vector[int] literals  # twice an edge, plus 1 for "cut"
    cdef vector[double] centres  # by edge, from -1 for cut to 1: where the last step ended
    cdef vector[double] pulls  # by literal: its edge's centre plus reduced cost, in its direction
    cdef vector[int64_t] reduced  # the weights less the multipliers, as of `certify`

    cdef int load(self, Component component) except -1 nogil:
        cdef vector[CutEdge] edges
        cdef int64_t weight
        cdef CutEdge edge
        self.anchor = component.size
        self.links.resize(self.anchor + 1)
        component.cut_form(edges, self.clock)
        for edge in edges:
            spend(self.clock, 60)
            self.links[edge.u].push_back(Link(edge.v, self.weights.size()))
            self.links[edge.v].push_back(Link(edge.u, self.weights.size()))
            self.weights.push_back(edge.weight)
        for weight in self.weights:
            self.scale += STIFFNESS * max(weight, -weight) / self.weights.size()
        self.scale = max(self.scale, 1.0)
        self.centres.resize(self.weights.size())
        for weight in self.weights:
            self.pulls.push_back(weight / self.scale)
            self.pulls.push_back(-weight / self.scale)
        return 0

    cdef void penalise(self, int literal, int times) noexcept nogil:
        """Add to the energy of the states that break a literal, or take that back."""
        cdef int64_t penalty = times * <int64_t>(PENALTY * self.scale)
        self.weights[literal >> 1] += -penalty if literal & 1 else penalty
        self.offset += penalty if literal & 1 else 0
        self.pulls[literal] += penalty / self.scale
        self.pulls[literal ^ 1] -= penalty / self.scale

    cdef inline double doubt(self, int edge) noexcept nogil:
        """From 0 for an edge that the fractional state is nearly sure of, to about 1."""
        return max(0.98 - fabs(self.pulls[2 * edge]), 0.0)

    cdef int step(self) except -1 nogil:
        cdef double* pulls = self.pulls.data()
        cdef int* literals = self.literals.data()
        cdef Cycle* cycle
        cdef double change
        cdef size_t i
        cdef int literal
        for i in range(self.centres.size()):
            change = truth_of(pulls[2 * i]) - self.centres[i]
            self.centres[i] += change
            pulls[2 * i] += change
            pulls[2 * i + 1] -= change
        for i in range(self.cycles.size()):
            cycle = &self.cycles[i]
            change = 2 - cycle.length
            for literal in literals[:cycle.length]:
                change += truth_of(pulls[literal])
            change = max(change / cycle.length, -cycle.multiplier)
            cycle.multiplier += change
            for literal in literals[:cycle.length]:
                pulls[literal] -= change
                pulls[literal ^ 1] += change
            literals += cycle.length
        return spend(self.clock, 2 * self.centres.size() + 4 * self.literals.size())

    cdef int certify(self, int64_t* bound) except -1 nogil:
        """Set `reduced`, and the bound that goes with it."""
        cdef int* literals = self.literals.data()
        cdef double room = 2.0**60  # for all that is added below, so that nothing overflows
        cdef int64_t multiplier, weight
        cdef Cycle cycle
        cdef int literal
        self.reduced, bound[0] = self.weights, self.offset
        for cycle in self.cycles:
            if 0 < cycle.multiplier * self.scale * cycle.length < room:
                multiplier = <int64_t>(cycle.multiplier * self.scale)
                room -= multiplier * cycle.length
                bound[0] += multiplier
                for literal in literals[:cycle.length]:
                    self.reduced[literal >> 1] += multiplier if literal & 1 else -multiplier
                    bound[0] -= multiplier if literal & 1 else 0
            literals += cycle.length
        for weight in self.reduced:
            bound[0] += min(weight, 0)
        return spend(self.clock, self.reduced.size() + 3 * self.literals.size())


cdef inline double truth_of(double pull) noexcept nogil:
    """From -1 for a broken literal to 1 for one that holds."""
    return min(max(pull, -1.0), 1.0)
