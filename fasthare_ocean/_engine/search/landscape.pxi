# An Ising model in integers, by rows. Sums of integers do not drift, so every descent ends and no
# result depends on the processor.

cimport cython
from libc.math cimport fabs, frexp, ldexp, llrint
from libc.stdint cimport int8_t, int64_t
from libcpp.vector cimport vector


cdef extern from * nogil:
    """
    template <class T>
    static void refill(std::vector<T> &items, size_t count) { items.assign(count, T()); }
    """
    void refill[T](vector[T]& items, size_t count) except +  # with zeros


cdef enum:
    GRID_BITS = 59  # of the sum of the absolute biases, which leaves room for four times that


@cython.final
cdef class Landscape:
    cdef int size
    cdef int64_t arcs
    cdef vector[int64_t] fields
    cdef vector[int64_t] first  # of each variable's arcs
    cdef vector[int] neighbours
    cdef vector[int64_t] couplings
    cdef int shift  # a bias was multiplied by 2 to this power

    cdef int load(
        self,
        int size,
        const double* fields,
        int64_t couplers,
        const int* rows,
        const int* columns,
        const double* couplings,
    ) except -1 nogil:
        cdef double total = 0
        cdef int64_t i, coupling
        cdef int u, v, power
        self.size = size
        refill(self.fields, size)
        refill(self.first, <size_t>size + 2)
        for u in range(size):
            total += fabs(fields[u])
        for i in range(couplers):
            total += fabs(couplings[i])
            if couplings[i]:
                self.first[rows[i] + 2] += 1
                self.first[columns[i] + 2] += 1
        frexp(total, &power)
        self.shift = GRID_BITS - power
        for u in range(size):
            self.fields[u] = llrint(ldexp(fields[u], self.shift))
            self.first[u + 2] += self.first[u + 1]
        self.arcs = self.first[size + 1]
        refill(self.neighbours, self.arcs)
        refill(self.couplings, self.arcs)
        # Each row's start is stored one place late, and moves to the row's end as it fills.
        for i in range(couplers):
            if couplings[i]:
                u, v, coupling = rows[i], columns[i], llrint(ldexp(couplings[i], self.shift))
                self.neighbours[self.first[u + 1]], self.couplings[self.first[u + 1]] = v, coupling
                self.neighbours[self.first[v + 1]], self.couplings[self.first[v + 1]] = u, coupling
                self.first[u + 1] += 1
                self.first[v + 1] += 1
        return 0

    cdef int64_t evaluate(self, const int8_t* spins, int64_t* local_fields) noexcept nogil:
        """A state's energy. Also writes the field that each variable feels in it."""
        cdef const int* neighbours = self.neighbours.data()
        cdef const int64_t* couplings = self.couplings.data()
        cdef int64_t doubled = 0, field, arc
        cdef int u
        for u in range(self.size):
            field = self.fields[u]
            for arc in range(self.first[u], self.first[u + 1]):
                field += couplings[arc] * spins[neighbours[arc]]
            local_fields[u] = field
            doubled += spins[u] * (field + self.fields[u])
        return doubled // 2

    cdef int64_t pass_work(self) noexcept nogil:
        """The work of reading the model once."""
        return 20 + 4 * <int64_t>self.size + self.arcs

    cdef int64_t read_work(self) noexcept nogil:
        """About the work of one read of 1,000 sweeps of plain simulated annealing."""
        return 8000 * <int64_t>self.size + 250 * self.arcs
