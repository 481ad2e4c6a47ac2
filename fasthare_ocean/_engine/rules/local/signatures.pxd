from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.core.graph cimport Graph

cdef enum:
    SHORT_LIST = 16  # arcs that are quicker to compare than to sign


cdef struct Signature:
    bint known
    uint32_t sums[2]


cdef class Signatures:
    cdef Graph graph
    cdef vector[Signature] signatures

    cdef int may_be_proportional(self, int u, int v, double weight) except -1 nogil


cdef inline void forget(Signatures signatures, int v) noexcept nogil:
    """Call it for each vertex examined. A change is always followed by that."""
    if not signatures.signatures.empty():
        signatures.signatures[v].known = False
