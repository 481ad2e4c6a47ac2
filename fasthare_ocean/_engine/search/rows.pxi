# The short local search that each row of a sample set gets.

from libc.stdint cimport int8_t, int64_t, uint64_t
from libc.string cimport memcpy

from ..core.core cimport Clock, draw
# from recombination: Clusters
# from rounds: Search
# from search: StateSearch
# from walker: Walker


cdef class RowSearch:
    """One thread's tools for the model of a search, whose memory is taken when they are made."""

    cdef Walker walker
    cdef Clusters clusters

    def __cinit__(self, StateSearch search not None, Clock clock not None):
        self.walker = Walker((<Search>search.search).model, clock)
        self.clusters = Clusters(self.walker.model, clock)
        self.walker.reserve()
        self.clusters.reserve()

    def improve(self, int8_t[:, ::1] rows, int8_t[::1] child, double work, uint64_t seed):
        """Improve each row of spins in place, by so much work, and cross them all into `child`."""
        cdef Py_ssize_t row, size = rows.shape[1]
        self.walker.seed = draw(&seed)
        with nogil:
            for row in range(rows.shape[0]):
                self.walker.place(&rows[row, 0])
                self.walker.settle()
                self.walker.improve(<int64_t>min(work, 2.0 ** 61))
                memcpy(&rows[row, 0], self.walker.spins.data(), size)
                if row:
                    self.clusters.cross(self.walker, &child[0])
                memcpy(&child[0], self.walker.spins.data(), size)
