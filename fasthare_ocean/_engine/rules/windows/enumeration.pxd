from libc.stdint cimport int16_t, int64_t, uint64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph
from fasthare_ocean._engine.core.sums cimport Sum
from fasthare_ocean._engine.rules.windows.window cimport LARGEST_INTERIOR, LARGEST_WINDOW, Window

ctypedef int (*Kernel)(
    const int16_t*, int, int, const int16_t*, const int16_t*, int, int*
) noexcept nogil


# What each state of half of the boundary adds, worked out when first asked for.
cdef struct Half:
    int first  # the place in the window of its first vertex
    vector[int16_t] pulls  # `stride` numbers a state, laid out as in minimisers.h
    vector[uint64_t] cut
    vector[char] known


# A mask has a bit for each of the window's first 64 edges. A `cut` marks those whose ends differ.
cdef class Enumeration:
    cdef Graph graph
    cdef Window window
    cdef Kernel kernel
    cdef uint64_t same, opposite  # the claims that stand
    cdef readonly long long states_seen

    cdef int rows, stride, slack
    cdef double tie
    cdef int16_t[LARGEST_WINDOW][LARGEST_INTERIOR] weights
    cdef uint64_t[LARGEST_WINDOW] edges_at
    cdef vector[int16_t] table, scratch
    cdef vector[uint64_t] cut_by_lane, cut_by_row, cuts
    cdef Half low, high
    cdef vector[int] states
    cdef vector[Sum] energies
    cdef vector[uint64_t] choices
    cdef vector[size_t] choice_ends

    cdef int prove(self, int64_t most_work) except -1 nogil
