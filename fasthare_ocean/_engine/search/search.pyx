import numpy as np

cimport cython
from libc.math cimport ldexp
from libc.stdint cimport int8_t, int64_t, uint64_t

from ..core.core cimport Clock, count_work
# from islands: Islands
# from landscape: Landscape
# from population: Population
# from rounds: Search

include "chance.pxi"
include "landscape.pxi"
include "walker.pxi"
include "lanes.pxi"
include "integers.pxi"
include "steps.pxi"
include "recombination.pxi"
include "population.pxi"
include "rounds.pxi"
include "islands.pxi"
include "rows.pxi"


cdef class StateSearch:
    """A resumable search for the lowest state of an Ising model, without the GIL.

    Create it with the GIL, `load` a model once, and then call `offer` and `run` in any order.
    `best` and `energy` hold at all times, also after the clock has raised, and the search can then
    go on. The same calls give the same states on every machine.

    Args:
        clock: All work is spent on it.
        plain: Forgo the processor's wider vectors, which changes only the time.
    """

    def __cinit__(self, Clock clock not None, bint plain=False):
        self.search = Search(Landscape(), clock, plain)
        self.islands = Islands(self.search)

    cdef int load(
        self,
        int size,
        const double* fields,
        int64_t couplers,
        const int* rows,
        const int* columns,
        const double* couplings,
        uint64_t seed,
    ) except -1 nogil:
        """Start on a copy of a model, in which each coupler is listed once.

        Integer biases are kept exactly while their absolute values add up to less than 2^59.
        """
        (<Search>self.search).model.load(size, fields, couplers, rows, columns, couplings)
        (<Search>self.search).restart(seed)
        count_work((<Search>self.search).clock, 8 * self.pass_work())
        return 0

    cdef int offer(self, const int8_t* spins) except -1 nogil:
        """Take a state of -1s and 1s as a parent, after a descent."""
        return (<Search>self.search).offer(spins)

    cdef int run(self, int64_t work) except -1 nogil:
        """Search for about so much more work, and at least some 50 times `pass_work`.

        Anneals are fitted to it, so a call of half a `read_work` or more makes the best use of it.
        """
        return (<Islands>self.islands).run(work)

    cdef void stop_at(self, double energy) noexcept nogil:
        """Let `run` return early once it has this energy or less, such as a lower bound."""
        energy = ldexp(energy, (<Search>self.search).model.shift)
        (<Search>self.search).floor = <int64_t>max(-2.0 ** 62, min(energy, 2.0 ** 62))

    cdef const int8_t* best(self) noexcept nogil:
        return (<Search>self.search).best.data()

    cdef double energy(self) noexcept nogil:
        return ldexp(<double>(<Search>self.search).energy, -(<Search>self.search).model.shift)

    cdef int64_t pass_work(self) noexcept nogil:
        return (<Search>self.search).model.pass_work()

    cdef int64_t read_work(self) noexcept nogil:
        return (<Search>self.search).model.read_work()


cdef class ArraySearch(StateSearch):
    """A `StateSearch` for Python. Indices and shapes are not checked."""

    def load_ising(
        self,
        const double[::1] fields,
        const int[::1] rows,
        const int[::1] columns,
        const double[::1] couplings,
        uint64_t seed,
    ):
        cdef int64_t couplers = couplings.shape[0]
        with nogil, cython.boundscheck(False):  # an empty array's address is never read
            self.load(
                fields.shape[0], &fields[0], couplers, &rows[0], &columns[0], &couplings[0], seed
            )

    def offer_rows(self, const int8_t[:, ::1] rows):
        cdef Py_ssize_t row
        with nogil:
            for row in range(rows.shape[0]):
                self.offer(&rows[row, 0])

    def search_for(self, double work, double floor=-np.inf):
        with nogil:
            self.stop_at(floor)
            self.run(<int64_t>min(work, 2.0 ** 62))

    def amounts_of_work(self):
        """That of one pass over the model, and that of one read of simulated annealing."""
        return self.pass_work(), self.read_work()

    def population(self):
        """Rows of spins in rising order of energy, from the best state on."""
        cdef Population members = (<Search>self.search).population
        array = np.empty((1 + members.count, members.model.size), np.int8)
        array[0] = self.lowest()[0]
        cdef int8_t[:, ::1] rows = array
        for member in range(members.count):
            members.read(member, &rows[member + 1, 0])
        return array

    def lowest(self):
        """The best state and its energy."""
        cdef int size = (<Search>self.search).model.size
        spins = (<const char*>self.best())[:size] if size else b""
        return np.frombuffer(spins, np.int8), self.energy()
