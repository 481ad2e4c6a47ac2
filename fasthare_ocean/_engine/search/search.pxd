cimport cython
from libc.stdint cimport int8_t, int64_t, uint64_t


cdef class StateSearch:
    cdef object search, islands

    cdef int load(
        self,
        int size,
        const double* fields,
        int64_t couplers,
        const int* rows,
        const int* columns,
        const double* couplings,
        uint64_t seed,
    ) except -1 nogil
    cdef int offer(self, const int8_t* spins) except -1 nogil
    cdef int run(self, int64_t work) except -1 nogil
    cdef void stop_at(self, double energy) noexcept nogil
    cdef const int8_t* best(self) noexcept nogil
    cdef double energy(self) noexcept nogil
    cdef int64_t pass_work(self) noexcept nogil
    cdef int64_t read_work(self) noexcept nogil


@cython.final
cdef class LocalSearch:
    cdef object walker, clusters

    cdef int improve(self, int8_t* spins, double passes, int8_t* other) except -1 nogil
