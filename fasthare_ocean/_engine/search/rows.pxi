"""The short local search for each row of a sample set, and each state that a rule suggests."""

import numpy as np

cimport cython
from libc.stdint cimport int8_t, uint64_t
from libc.string cimport memcpy

from ..core.core cimport Clock, draw, guarded
# from recombination: Clusters
# from rounds: Search
# from search: StateSearch
# from walker: Walker


@cython.final
cdef class LocalSearch:
    """One task's tools for the model of a search."""

    def __cinit__(self, StateSearch search not None, Clock clock not None):
        self.walker = Walker((<Search>search.search).model, clock)
        self.clusters = Clusters((<Search>search.search).model, clock)

    cdef int improve(self, int8_t* spins, double passes, int8_t* other) except -1 nogil:
        """Improve a state in place. Then replace another by the best child of the two."""
        cdef size_t size = (<Walker>self.walker).model.size
        (<Walker>self.walker).reserve()
        (<Clusters>self.clusters).reserve()
        (<Walker>self.walker).place(spins)
        (<Walker>self.walker).descend_fully()
        (<Walker>self.walker).improve(passes)
        memcpy(spins, (<Walker>self.walker).spins.data(), size)
        (<Clusters>self.clusters).cross(<Walker>self.walker, other)
        memcpy(other, (<Walker>self.walker).spins.data(), size)
        return 0


@cython.final
cdef class RowSearch:
    """Improves rows of spins in place, in batches that each leave one child of all their rows."""

    cdef StateSearch search
    cdef Clock clock
    cdef int8_t[:, ::1] rows
    cdef int8_t[:, ::1] children
    cdef int batch
    cdef double passes
    cdef uint64_t seed

    def __cinit__(self, StateSearch search, Clock clock, rows, double passes, uint64_t seed):
        self.search, self.clock, self.rows = search, clock, rows
        self.passes, self.seed = passes, seed
        self.batch = min(max(len(rows) // 16, 1), 64)  # whatever the threads
        self.children = rows[::self.batch].copy()

    def run(self):
        with nogil:
            self.clock.run_tasks(improve_batch, <void*>self, self.children.shape[0])
        return np.asarray(self.children)[:len(self.children) * (self.batch > 1)]

    cdef int improve_batch(self, LocalSearch tools, int number) except -1 nogil:
        cdef uint64_t seed = self.seed + number
        cdef Py_ssize_t row
        (<Walker>tools.walker).seed = draw(&seed)
        for row in range(number * self.batch, min((number + 1) * self.batch, self.rows.shape[0])):
            tools.improve(&self.rows[row, 0], self.passes, &self.children[number, 0])
        return 0


cdef int improve_batch(void* rows, int number) except -1 with gil:
    cdef RowSearch own = <RowSearch>rows
    cdef LocalSearch tools = LocalSearch(own.search, Clock(parent=own.clock))
    cdef Batch batch = Batch(rows, <void*>tools)
    with nogil:
        guarded(improve_with, &batch, number)
    own.clock.progress += own.batch
    return 0


cdef struct Batch:
    void* rows
    void* tools


cdef int improve_with(void* batch, int number) except -1 nogil:
    cdef Batch* own = <Batch*>batch
    return (<RowSearch>own.rows).improve_batch(<LocalSearch>own.tools, number)
