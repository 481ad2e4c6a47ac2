# Simulated annealing of many replicas at once, in the vector lanes of lanes.h.
#
# The temperature steers itself so that the share of visits which go uphill falls geometrically.
# That fits any scale of biases, and wastes no sweeps where everything is molten or frozen. Flipping
# both ends of a strong coupler at once swaps within a one-hot group or a count.

cimport cython
from libc.math cimport frexp, ldexp
from libc.stdint cimport INT64_MAX, int8_t, int32_t, int64_t, uint64_t, uintptr_t
from libc.stdlib cimport llabs
from libc.string cimport memset
from libcpp.vector cimport vector

from ..core.core cimport Clock, draw, draw_below, exponential, logarithm, spend
# from chance: DEVIATES, deviates
# from landscape: Landscape, refill
# from walker: Walker


cdef extern from "fasthare_ocean/_engine/search/lanes.h" nogil:
    enum:
        LINE_BYTES
        MOST_LANES
        BLOCK
        NOISE

    cdef struct Sweep:
        const int64_t* first
        const int* neighbours
        const int32_t* couplings
        const int64_t* first_partner
        const int* partners
        int pairs
        const uint64_t* targets
        char* spins
        char* fields
        char* lowest_spins
        const float* noise
        float temperature
        uint64_t random
        int64_t[32] energies
        int64_t uphill
        int64_t work

    void sweep_block(Sweep& sweep, int first, int end, bint wide, bint plain) noexcept
    void keep_lanes(Sweep& sweep, const char* chosen, int size) noexcept
    void fill_line(char* lines, int u, int32_t value, bint wide) noexcept


# The largest field that lanes may meet. A cost less a threshold must fit too.
cdef double NARROW_RANGE = 16000
cdef double WIDE_RANGE = 2 ** 28

# The shares of visits that go uphill as an anneal starts and ends.
cdef double HOT_FLIPS = 0.06
cdef double COLD_FLIPS = 0.012
cdef double HOT_PAIRS = 0.2
cdef double COLD_PAIRS = 0.005
cdef double STEERING = 0.35  # the most that the temperature changes in a sweep

cdef int MANY_VARIABLES = 1000  # of which a hot state is never the lowest
cdef double PAIRS_FOR_EACH_VISIT = 8
cdef double WEAKEST_PARTNER = 2.1  # times weaker than a variable's strongest coupling


@cython.final
cdef class Lanes:
    cdef Landscape model
    cdef Clock clock
    cdef uint64_t seed
    cdef bint plain  # forgo the processor's wider vectors
    cdef bint is_measured
    cdef bint wide
    cdef int count
    cdef Sweep sweep
    cdef vector[char] lines
    cdef vector[int32_t] couplings
    cdef vector[int64_t] first_partner
    cdef vector[int] partners
    cdef vector[int64_t] pulls  # each variable's absolute couplings, summed
    cdef double largest_field  # that any variable can feel
    cdef double typical  # about the geometric mean of each variable's strongest coupling
    cdef int64_t[32] lowest  # each lane's least energy, which orders them

    def __cinit__(self, Landscape model, Clock clock, bint plain):
        self.model, self.clock, self.plain = model, clock, plain

    cdef int measure(self) except -1 nogil:
        """Find the model's scales, and the strong couplers whose ends may flip together."""
        cdef const int64_t* couplings = self.model.couplings.data()
        cdef int64_t first, end, arc, strongest, pull, coupled = 0, powers = 0
        cdef int u, power
        refill(self.first_partner, <size_t>self.model.size + 1)
        refill(self.pulls, self.model.size)
        self.partners.clear()
        self.largest_field = 1
        for u in range(self.model.size):
            first, end, strongest, pull = self.model.first[u], self.model.first[u + 1], 0, 0
            for arc in range(first, end):
                strongest = max(strongest, llabs(couplings[arc]))
                pull += llabs(couplings[arc])
            for arc in range(first, end):
                if llabs(couplings[arc]) * WEAKEST_PARTNER >= strongest:
                    self.partners.push_back(arc - first)
            self.first_partner[u + 1], self.pulls[u] = self.partners.size(), pull
            pull += min(llabs(self.model.fields[u]), 2 * pull)
            self.largest_field = max(self.largest_field, <double>pull)
            frexp(<double>strongest, &power)
            powers += power
            coupled += strongest > 0
        self.typical = ldexp(0.7, powers // max(coupled, 1))
        self.is_measured = True
        return spend(self.clock, 4 * self.model.pass_work())

    cdef int start(self, Walker walker, const uint64_t* targets, bint paired) except -1 nogil:
        """Put every lane in the walker's state, and round the model so that it is true there."""
        cdef size_t size = self.model.size
        cdef int64_t arc, field, excess
        cdef double scale
        cdef int u
        if not self.is_measured:
            self.measure()
        self.wide = paired or self.largest_field * 64 > self.typical * NARROW_RANGE
        self.count = MOST_LANES // 2 if self.wide else MOST_LANES
        scale = (WIDE_RANGE if self.wide else NARROW_RANGE) / self.largest_field
        self.couplings.resize(self.model.arcs)
        for arc in range(self.model.arcs):
            self.couplings[arc] = <int32_t>(self.model.couplings[arc] * scale)
        self.lines.resize((3 * size + 1) * LINE_BYTES)
        self.sweep.spins = self.lines.data() + -<uintptr_t>self.lines.data() % LINE_BYTES
        self.sweep.fields = self.sweep.spins + size * LINE_BYTES
        self.sweep.lowest_spins = self.sweep.fields + size * LINE_BYTES
        for u in range(self.model.size):
            # A field far beyond the couplings decides no more than a smaller one does.
            field = self.model.fields[u]
            excess = field - max(-2 * self.pulls[u], min(field, 2 * self.pulls[u]))
            field = <int64_t>((walker.fields[u] - excess) * scale)
            fill_line(self.sweep.spins, u, walker.spins[u], self.wide)
            fill_line(self.sweep.lowest_spins, u, walker.spins[u], self.wide)
            fill_line(self.sweep.fields, u, field, self.wide)
        self.sweep.first = self.model.first.data()
        self.sweep.neighbours = self.model.neighbours.data()
        self.sweep.couplings = self.couplings.data()
        self.sweep.first_partner = self.first_partner.data()
        self.sweep.partners = self.partners.data()
        self.sweep.temperature = 0
        self.sweep.random = draw(&self.seed)
        for u in range(MOST_LANES):
            self.sweep.energies[u], self.lowest[u] = 0, INT64_MAX
        self.sweep.targets, self.sweep.pairs = targets, 0
        self.sweep_all()
        self.sweep.targets = NULL
        self.sweep.pairs = <int>PAIRS_FOR_EACH_VISIT if paired else 0
        self.sweep.temperature = self.typical * scale / 2
        return spend(self.clock, self.model.pass_work() + 10 * size)

    cdef int anneal(self, int64_t work) except -1 nogil:
        cdef double hot = HOT_PAIRS if self.sweep.pairs else HOT_FLIPS
        cdef double cold = COLD_PAIRS if self.sweep.pairs else COLD_FLIPS
        cdef int64_t start = self.clock.work, visits
        cdef double fall = logarithm(hot / cold), done = 0, wanted, progress
        cdef double hottest = (WIDE_RANGE if self.wide else NARROW_RANGE) / 11
        while done < 1:
            visits, self.sweep.uphill = 0, 0
            self.sweep.temperature = max(0.05, min(self.sweep.temperature, hottest))
            wanted = hot * self.count * exponential(-fall * done)
            while visits == 0 or visits * wanted < 8 and visits < 1024:
                self.sweep_all()
                visits += self.model.size
                if done > (0.3 if self.model.size < MANY_VARIABLES else 0.9):
                    self.keep_lowest()
            wanted *= visits
            self.sweep.temperature *= (
                1 + STEERING * (wanted - self.sweep.uphill) / (wanted + self.sweep.uphill)
            )
            # A short anneal could not keep up by feedback alone.
            progress = <double>(self.clock.work - start) / work - done
            self.sweep.temperature *= exponential(-fall * progress / 4)
            done += progress
        self.sweep.temperature = 0
        self.sweep_all()
        self.sweep_all()
        return self.keep_lowest()

    cdef int sweep_all(self) except -1 nogil:
        cdef int first = 0
        while first < self.model.size:
            self.sweep.noise = deviates + draw_below(&self.seed, DEVIATES - NOISE)
            sweep_block(
                self.sweep, first, min(first + BLOCK, self.model.size), self.wide, self.plain
            )
            spend(self.clock, self.sweep.work)
            first += BLOCK
        return 0

    cdef int keep_lowest(self) except -1 nogil:
        cdef char[64] chosen
        cdef int width = LINE_BYTES // self.count, lane
        cdef bint any_chosen = False
        memset(chosen, 0, LINE_BYTES)
        for lane in range(self.count):
            if self.sweep.energies[lane] < self.lowest[lane]:
                self.lowest[lane], any_chosen = self.sweep.energies[lane], True
                memset(chosen + lane * width, -1, width)
        if any_chosen:
            keep_lanes(self.sweep, chosen, self.model.size)
        return spend(self.clock, 20 + any_chosen * 2 * <int64_t>self.model.size)

    cdef void take_lowest(self, int8_t* spins) noexcept nogil:
        """Hand over the lowest state of the best lane that has not been taken yet."""
        cdef int best = 0, lane, u
        for lane in range(self.count):
            if self.lowest[lane] < self.lowest[best]:
                best = lane
        self.lowest[best] = INT64_MAX
        # Any byte of a spin shows its sign.
        cdef const char* column = self.sweep.lowest_spins + best * LINE_BYTES // self.count
        for u in range(self.model.size):
            spins[u] = <int8_t>column[<size_t>u * LINE_BYTES] | 1
