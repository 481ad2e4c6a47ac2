"""Shares the weights of a component's edges among frustrated cycles.

The energy is the weight of the edges that a state cuts, with linear biases as edges to the anchor.
A *claim* says that an edge is cut, or that it is not. A *frustrated cycle* has a claim on each of
its edges, and an odd number of them say "cut". A state cuts a cycle evenly, so it breaks a claim.

The best shares solve the dual of Barahona and Mahjoub's cycle relaxation. We approach them by the
proximal point method, with a sweep of Hildreth's projections for each step. That search may round
as it likes, since `settle` takes whatever shares it is given, in integers.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..core.core cimport Clock, spend

cdef double STIFFNESS = 0.2  # the reduced cost that moves an edge by 1 in a step, in mean weights
cdef double PENALTY = 100  # in those

cdef struct Link:
    int to
    int edge

cdef struct Cycle:
    int length  # its claims follow those of the cycle before
    int idle  # rounds since it had a share
    double share  # in units of `scale`


@cython.final
cdef class Packing:
    cdef Clock clock
    cdef int anchor
    cdef vector[vector[Link]] links
    cdef vector[int64_t] weights
    cdef int64_t offset
    cdef double scale

    cdef vector[Cycle] cycles
    cdef vector[int] claims  # twice an edge, plus 1 for "cut"
    cdef vector[double] centres  # by edge, from -1 for cut to 1: where the last step ended
    cdef vector[double] pulls  # by claim: its edge's centre plus reduced cost, in its direction
    cdef vector[int64_t] reduced  # the weights less the shares, as of `settle`

    cdef int load(self, Component component) except -1 nogil:
        cdef int64_t field, weight
        cdef int u, i
        self.anchor = component.size
        self.links.resize(self.anchor + 1)
        for u in range(component.size):
            spend(self.clock, 60 + 30 * (component.first[u + 1] - component.first[u]))
            field = component.linear[u]
            for i in range(component.first[u], component.first[u + 1]):
                field += component.quadratic[i] // 2
                if component.neighbours[i] < u:
                    self.add_edge(u, component.neighbours[i], -component.quadratic[i] // 2)
            if field or u == 0:  # the anchor always has an edge
                self.add_edge(u, self.anchor, field)
        for weight in self.weights:
            self.scale += STIFFNESS * max(weight, -weight) / self.weights.size()
        self.scale = max(self.scale, 1.0)
        self.centres.resize(self.weights.size())
        for weight in self.weights:
            self.pulls.push_back(weight / self.scale)
            self.pulls.push_back(-weight / self.scale)
        return 0

    cdef int add_edge(self, int u, int v, int64_t weight) except -1 nogil:
        self.links[u].push_back(Link(v, self.weights.size()))
        self.links[v].push_back(Link(u, self.weights.size()))
        self.weights.push_back(weight)
        return 0

    cdef void penalise(self, int claim, int times) noexcept nogil:
        """Add to the energy of the states that break a claim, or take that back."""
        cdef int64_t penalty = times * <int64_t>(PENALTY * self.scale)
        self.weights[claim >> 1] += -penalty if claim & 1 else penalty
        self.offset += penalty if claim & 1 else 0
        self.pulls[claim] += penalty / self.scale
        self.pulls[claim ^ 1] -= penalty / self.scale

    cdef inline double doubt(self, int edge) noexcept nogil:
        """From 0 for an edge that the fractional state is nearly sure of, to about 1."""
        return max(0.98 - fabs(self.pulls[2 * edge]), 0.0)

    cdef int step(self) except -1 nogil:
        cdef double* pulls = self.pulls.data()
        cdef int* claims = self.claims.data()
        cdef Cycle* cycle
        cdef double change
        cdef size_t i
        cdef int claim
        for i in range(self.centres.size()):
            change = truth_of(pulls[2 * i]) - self.centres[i]
            self.centres[i] += change
            pulls[2 * i] += change
            pulls[2 * i + 1] -= change
        for i in range(self.cycles.size()):
            cycle = &self.cycles[i]
            change = 2 - cycle.length
            for claim in claims[:cycle.length]:
                change += truth_of(pulls[claim])
            change = max(change / cycle.length, -cycle.share)
            cycle.share += change
            for claim in claims[:cycle.length]:
                pulls[claim] -= change
                pulls[claim ^ 1] += change
            claims += cycle.length
        return spend(self.clock, 2 * self.centres.size() + 4 * self.claims.size())

    cdef int settle(self, int64_t* bound) except -1 nogil:
        """Set `reduced`, and the bound that goes with it."""
        cdef int* claims = self.claims.data()
        cdef double room = 2.0**60  # for all that is added below, so that nothing overflows
        cdef int64_t share, weight
        cdef Cycle cycle
        cdef int claim
        self.reduced, bound[0] = self.weights, self.offset
        for cycle in self.cycles:
            if 0 < cycle.share * self.scale * cycle.length < room:
                share = <int64_t>(cycle.share * self.scale)
                room -= share * cycle.length
                bound[0] += share
                for claim in claims[:cycle.length]:
                    self.reduced[claim >> 1] += share if claim & 1 else -share
                    bound[0] -= share if claim & 1 else 0
            claims += cycle.length
        for weight in self.reduced:
            bound[0] += min(weight, 0)
        return spend(self.clock, self.reduced.size() + 3 * self.claims.size())


cdef inline double truth_of(double pull) noexcept nogil:
    """From -1 for a broken claim to 1 for one that holds."""
    return min(max(pull, -1.0), 1.0)
