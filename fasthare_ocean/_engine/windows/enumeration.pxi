"""Finds the edges of a window that can be given one sign whatever its boundary does.

Boundary states come in a scattered order, so that a false claim meets its counterexample early.
For each, 16-bit arithmetic shortlists the interior states that could be best. Only if the weights
had to be rounded for that, and the shortlist disagrees on a claim, is it ranked in full precision.
"""

from libc.math cimport INFINITY, fabs, floor, frexp, ldexp
from libc.stdint cimport int16_t, int64_t, uint64_t
from libc.string cimport memset
from libcpp.vector cimport vector

from ..core.core cimport Graph, Sum, add, concede, count_work, difference, spend, tie
# from window: LARGEST_INTERIOR, LARGEST_WINDOW, Window, WindowEdge

ctypedef int (*Kernel)(
    const int16_t*, int, int, const int16_t*, const int16_t*, int, int*
) noexcept nogil


# What each state of half of the boundary adds, worked out when first asked for.
cdef struct Half:
    int first  # the place in the window of its first vertex
    vector[int16_t] pulls  # `stride` numbers a state, laid out as in minimisers.h
    vector[uint64_t] cut
    vector[char] known


cdef extern from "fasthare_ocean/_engine/windows/minimisers.h" nogil:
    Kernel fastest_minimisers() noexcept
    void add_rows(int16_t*, const int16_t*, const int16_t*, int) noexcept

cdef enum:
    LANE_BITS = 5
    LANES = 32
    WEIGHT_BITS = 14
    MOST_CHOICES = 1 << 20


cdef class Enumeration:
    """Tests one window, each time it has been grown."""

    # A mask has a bit for each of the first 64 edges. A `cut` marks those whose ends differ.
    cdef Graph graph
    cdef Window window
    cdef Kernel kernel
    cdef uint64_t same, opposite  # the claims that stand

    cdef int rows, stride, slack
    cdef double tie, loss  # the widest that may be used, and that was
    cdef int16_t[LARGEST_WINDOW][LARGEST_INTERIOR] weights
    cdef uint64_t[LARGEST_WINDOW] edges_at
    cdef vector[int16_t] table, scratch
    cdef vector[uint64_t] cut_by_lane, cut_by_row, cuts
    cdef Half low, high
    cdef vector[int] states
    cdef vector[Sum] energies
    cdef vector[uint64_t] choices
    cdef vector[size_t] choice_ends

    def __init__(self, Window window not None):
        self.window = window
        self.graph = window.graph
        self.kernel = fastest_minimisers()

    cdef int prove(self, int64_t most_work) except -1 nogil:
        """Set `same` and `opposite` to claims that hold together. Return whether there are any."""
        cdef int64_t give_up_at = self.graph.clock.work + most_work
        cdef int interior = self.window.interior
        cdef int free = self.window.size - interior - 1  # the last boundary spin stays +1
        cdef int claims = self.window.edges.size()
        cdef int low_bits = free // 2, lanes = min(1 << interior, <int>LANES), count
        cdef unsigned int last = (1U << free) - 1, state = 0, low, high
        cdef unsigned int step = <uint64_t>0x9E3779B9U >> (32 - free) | 1
        round_weights(self)
        fill_interior(self)
        start_half(self, &self.low, interior, low_bits)
        start_half(self, &self.high, interior + low_bits, free - low_bits)
        self.same = self.opposite = ~<uint64_t>0 >> (64 - min(claims, 64))
        self.choices.clear()
        self.choice_ends.clear()
        while True:
            state = (state + step) & last
            low, high = state & ((1U << low_bits) - 1), state >> low_bits
            count = self.kernel(
                self.table.data(),
                self.rows,
                lanes,
                pulls_of(self, &self.low, low),
                pulls_of(self, &self.high, high),
                self.slack,
                self.states.data(),
            )
            spend(self.graph.clock, 6 + self.rows // 2 + count)
            refute(self, state, self.low.cut[low] ^ self.high.cut[high], count)
            if self.graph.clock.work > give_up_at or count == 0:
                self.same = self.opposite = 0
            if not self.same | self.opposite:
                return False
            if state == 0:
                keep_compatible(self)
                return concede(self.graph, self.loss)


cdef void round_weights(Enumeration self) noexcept nogil:
    """Scale by a power of two and round. `slack` covers what that can do to a difference."""
    cdef WindowEdge edge
    cdef double total = 0, rounding = 0, scaled, rounded
    cdef int power
    cdef uint64_t bit = 1
    for edge in self.window.edges:
        total += fabs(edge.weight)
    # Twice the sum must fit in 16 bits even if each of up to 376 weights rounds up.
    frexp(total * (1 + 1.0 / 64), &power)
    power = WEIGHT_BITS - power
    cdef double half = ldexp(1, power // 2), rest = ldexp(1, power - power // 2)
    memset(self.weights, 0, self.window.size * sizeof(self.weights[0]))
    memset(self.edges_at, 0, sizeof(self.edges_at))
    for edge in self.window.edges:
        scaled = edge.weight * half * rest
        rounded = <int>(scaled + (0.5 if scaled > 0 else -0.5))
        rounding += fabs(scaled - rounded) if rounded else 0.5
        self.weights[edge.outer][edge.inner] = <int16_t>rounded
        self.edges_at[edge.inner] |= bit
        self.edges_at[edge.outer] |= bit
        bit <<= 1
    self.tie, self.loss = min(tie(self.graph, total), self.graph.spare), 0
    rounding += self.tie * half * rest
    self.slack = <int>min(floor(rounding) + 1, (1 << WEIGHT_BITS) - 1.0) if rounding else 0


cdef inline void subset_sums(int16_t* sums, const int16_t* terms, int count) noexcept nogil:
    cdef int i, j, half
    cdef int16_t term
    sums[0] = 0
    for i in range(count):
        half, term = 1 << i, terms[i]
        for j in range(half):
            sums[half + j] = sums[j] + term


cdef int subset_cuts(vector[uint64_t]& cuts, const uint64_t* edges_at, int count) except -1 nogil:
    cdef int i, j
    cuts.resize(1 << count)
    cuts[0] = 0
    for i in range(count):
        for j in range(1 << i):
            cuts[(1 << i) + j] = cuts[j] ^ edges_at[i]
    return 0


cdef int fill_interior(Enumeration self) except -1 nogil:
    """The weight cut by each interior state while the whole boundary is +1."""
    cdef int interior = self.window.interior, bits = max(interior, <int>LANE_BITS), i, j, half
    cdef int16_t alone
    self.rows = 1 << (bits - LANE_BITS)
    self.stride = LANES + max(self.rows, 16)
    if self.table.size() < <size_t>1 << bits:
        self.table.resize(1 << bits)
        self.scratch.resize(1 << bits)
        self.states.resize(1 << bits)
        self.cuts.resize(1 << bits)
    cdef int16_t* table = self.table.data()
    cdef int16_t* shared = self.scratch.data()
    table[0] = 0
    for i in range(interior):
        half, alone = 1 << i, 0
        for j in range(i):
            alone += self.weights[i][j]
        for j in range(i + 1, self.window.size):
            alone += self.weights[j][i]
        subset_sums(shared, self.weights[i], i)
        for j in range(half):
            table[half + j] = table[j] + alone - 2 * shared[j]
    for j in range(1 << interior, LANES):
        table[j] = table[j - (1 << interior)]
    subset_cuts(self.cut_by_lane, self.edges_at, LANE_BITS)
    subset_cuts(self.cut_by_row, &self.edges_at[LANE_BITS], bits - LANE_BITS)
    return spend(self.graph.clock, 100 + 4 * self.rows)


cdef int start_half(Enumeration self, Half* half, int first, int count) except -1 nogil:
    half.first = first
    if half.pulls.size() < <size_t>self.stride << count:
        half.pulls.resize(<size_t>self.stride << count)
    half.cut.resize(1 << count)
    half.known.assign(1 << count, False)
    memset(half.pulls.data(), 0, self.stride * sizeof(int16_t))
    half.cut[0] = 0
    half.known[0] = True
    return 0


cdef inline int16_t* pulls_of(Enumeration self, Half* half, unsigned int state) noexcept nogil:
    """What setting these boundary spins to -1 adds to the weight that each interior state cuts."""
    if not half.known[state]:
        work_out(self, half, state)
    return &half.pulls[state * self.stride]


cdef void work_out(Enumeration self, Half* half, unsigned int state) noexcept nogil:
    cdef int16_t* pulls = &half.pulls[state * self.stride]
    cdef unsigned int rest = state & (state - 1)
    cdef int place = half.first, i
    cdef int16_t[LARGEST_INTERIOR] terms
    if rest:
        add_rows(pulls, pulls_of(self, half, rest), pulls_of(self, half, state ^ rest), self.stride)
        half.cut[state] = half.cut[rest] ^ half.cut[state ^ rest]
        count_work(self.graph.clock, 3 + self.stride // 32)
    else:
        while state >> (place - half.first) > 1:
            place += 1
        for i in range(LARGEST_INTERIOR):
            terms[i] = -2 * self.weights[place][i]
        subset_sums(pulls, terms, LANE_BITS)
        subset_sums(pulls + LANES, &terms[LANE_BITS], max(self.window.interior - LANE_BITS, 0))
        half.cut[state] = self.edges_at[place]
        count_work(self.graph.clock, 12 + self.rows // 4)
    half.known[state] = True


cdef inline int refute(
    Enumeration self, unsigned int boundary, uint64_t boundary_cut, int count
) except -1 nogil:
    """Drop the claims that the best interior states of this boundary state do not support."""
    cdef uint64_t ever_cut = 0, always_cut = ~<uint64_t>0, cut
    cdef int i, state
    for i in range(count):
        state = self.states[i]
        cut = boundary_cut ^ self.cut_by_lane[state % LANES] ^ self.cut_by_row[state // LANES]
        self.cuts[i] = cut
        ever_cut |= cut
        always_cut &= cut
    if (ever_cut ^ always_cut) & (self.same | self.opposite) and self.slack:
        count = rank_exactly(self, boundary, count)
        ever_cut, always_cut = 0, ~<uint64_t>0
        for i in range(count):
            ever_cut |= self.cuts[i]
            always_cut &= self.cuts[i]

    if self.graph.strict:
        self.same &= ~ever_cut
        self.opposite &= always_cut
        return 0
    self.same &= ~always_cut
    self.opposite &= ever_cut
    if (ever_cut ^ always_cut) & (self.same | self.opposite):
        remember_choice(self, count)
    return 0


cdef int rank_exactly(Enumeration self, unsigned int boundary, int count) except -1 nogil:
    """Keep the `cuts` of those shortlisted states that really are best, and return their number."""
    cdef Sum least = Sum(INFINITY, 0), energy
    cdef uint64_t spins
    cdef WindowEdge edge
    cdef int i, kept = 0
    spend(self.graph.clock, count * self.window.edges.size() // 2)
    self.energies.clear()
    for i in range(count):
        spins, energy = <uint64_t>boundary << self.window.interior | self.states[i], Sum(0, 0)
        for edge in self.window.edges:
            add(&energy, edge.weight * <int>((spins >> edge.inner ^ spins >> edge.outer) & 1))
        self.energies.push_back(energy)
        if difference(energy, least) < 0:
            least = energy
    for i in range(count):
        if difference(self.energies[i], least) <= self.tie:
            self.loss = max(self.loss, difference(self.energies[i], least))
            self.cuts[kept] = self.cuts[i]
            kept += 1
    return kept


cdef inline bint any_supports(
    const uint64_t* cuts, size_t count, uint64_t same, uint64_t opposite
) noexcept nogil:
    cdef size_t i
    for i in range(count):
        if not (cuts[i] & same or ~cuts[i] & opposite):
            return True
    return False


cdef int remember_choice(Enumeration self, int count) except -1 nogil:
    """Keep a boundary state whose best states support the claims one by one, but not together."""
    cdef int i
    if self.choices.size() > MOST_CHOICES:
        return 0
    if not any_supports(self.cuts.data(), count, self.same, self.opposite):
        for i in range(count):
            self.choices.push_back(self.cuts[i])
        self.choice_ends.push_back(self.choices.size())
    return 0


cdef int keep_compatible(Enumeration self) except -1 nogil:
    """Weak merges do not commute: take a claim only if it holds along with those taken before."""
    cdef uint64_t same = 0, opposite = 0, bit
    cdef int edge
    for edge in range(min(<int>self.window.edges.size(), 64)):
        bit = <uint64_t>1 << edge
        if self.same & bit and hold_together(self, same | bit, opposite):
            same |= bit
        elif self.opposite & bit and hold_together(self, same, opposite | bit):
            opposite |= bit
        if same | opposite and self.choices.size() > MOST_CHOICES:
            break  # some choices were not kept, so only a single claim is safe
    self.same, self.opposite = same, opposite
    return 0


cdef int hold_together(Enumeration self, uint64_t same, uint64_t opposite) except -1 nogil:
    cdef size_t start = 0, end
    spend(self.graph.clock, self.choice_ends.size())
    for end in self.choice_ends:
        if not any_supports(&self.choices[start], end - start, same, opposite):
            return False
        start = end
    return True
