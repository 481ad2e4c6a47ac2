"""Bucket elimination on a component's integers, in blocks that stay in the cache.

A variable's table holds, for each state of its separator, the least energy of the biases at it and
at the variables eliminated into it. Bit i of a state is separator variable i, and the top bit the
one to go first, whose bucket takes the table. Only a bit for each choice is kept.

Entries count steps, and wrap around. Two are compared only if they differ in one variable, so by no
more than its flip can add. An entry needs room for just that, which for small weights is a byte.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..core.core cimport Clock, spend
# from order: WIDEST, EliminationOrder

cdef enum:
    BLOCK_BITS = 10
    BLOCK = 1024

ctypedef fused Entry:
    uint8_t
    uint16_t
    uint64_t

cdef cppclass Bucket:
    int variable
    vector[int] separator  # positions in the order, from the last back
    vector[int] children
    uint64_t bits  # of its parent's states, those that it has too
    vector[uint8_t] table
    vector[uint8_t] choices, ties  # each byte serves the same entry of eight blocks


@cython.final
cdef class Buckets:
    cdef Clock clock
    cdef vector[Bucket] items
    cdef int entry_size
    cdef double work, memory  # that `solve` will take

    cdef int plan(self, Component component, EliminationOrder order) except -1 nogil:
        cdef vector[int] position
        cdef double entries, tables = 0, peak = 0
        cdef Bucket* bucket
        cdef int at, u
        self.entry_size = entry_size_for(component)
        self.items.clear()
        self.items.resize(component.size)
        position.resize(component.size)
        for at in range(component.size):
            position[order.order[at]] = at
        self.work = self.memory = 0
        for at in range(component.size):
            bucket = &self.items[at]
            bucket.variable = order.order[at]
            for u in order.separators[bucket.variable]:
                bucket.separator.push_back(position[u])
            sort(bucket.separator.rbegin(), bucket.separator.rend())
            if not bucket.separator.empty():
                self.items[bucket.separator.back()].children.push_back(at)
            entries = entries_of(bucket)
            self.work += 1000 + entries / block_of(bucket) * self.work_of_block(bucket)
            self.memory += (byte_of(entries_of(bucket) - 1) + 1) * (1 + (component.margin >= 0))
            tables += entries * self.entry_size
            peak = max(peak, tables)
            for u in bucket.children:
                tables -= entries_of(&self.items[u]) * self.entry_size
            spend(self.clock, 100 + 30 * bucket.separator.size())
        self.memory += peak
        return 0

    cdef int64_t work_of_block(self, Bucket* bucket) noexcept nogil:
        return (2 + bucket.children.size()) * (30 + block_of(bucket) * self.entry_size // 14)

    cdef int solve(self, Component component) except -1 nogil:
        cdef vector[int64_t] couplers  # of the variable in hand, by variable
        cdef Bucket* bucket
        cdef int at, i, child
        couplers.resize(component.size)
        for at in range(component.size):
            bucket = &self.items[at]
            for i in bucket.separator:
                couplers[self.items[i].variable] = 0
            for i in range(component.first[bucket.variable], component.first[bucket.variable + 1]):
                couplers[component.neighbours[i]] = component.quadratic[i] // component.step
            for child in bucket.children:
                self.items[child].bits = shared_bits(bucket.separator, self.items[child].separator)
            bucket.table.resize(entries_of(bucket) * self.entry_size)
            bucket.choices.resize(byte_of(entries_of(bucket) - 1) + 1)
            bucket.ties.resize(bucket.choices.size() if component.margin >= 0 else 0)
            if self.entry_size == 1:
                fill_table(self, component, bucket, couplers.data(), bucket.table.data())
            elif self.entry_size == 2:
                fill_table(self, component, bucket, couplers.data(), <uint16_t*>bucket.table.data())
            else:
                fill_table(self, component, bucket, couplers.data(), <uint64_t*>bucket.table.data())
            for child in bucket.children:
                self.items[child].table.clear()
                self.items[child].table.shrink_to_fit()
        return 0

    cdef bint choose(self, int at, char* state) noexcept nogil:
        """Give a variable its best value beside its separator's. Return whether the other ties."""
        cdef Bucket* bucket = &self.items[at]
        cdef size_t entry = 0, i
        for i in range(bucket.separator.size()):
            entry |= <size_t>state[self.items[bucket.separator[i]].variable] << i
        state[bucket.variable] = bucket.choices[byte_of(entry)] & bit_of(entry) != 0
        return not bucket.ties.empty() and bucket.ties[byte_of(entry)] & bit_of(entry) != 0


cdef inline size_t entries_of(Bucket* bucket) noexcept nogil:
    return <size_t>1 << bucket.separator.size()


cdef inline size_t block_of(Bucket* bucket) noexcept nogil:
    return min(entries_of(bucket), <size_t>BLOCK)


cdef inline size_t byte_of(size_t entry) noexcept nogil:
    return entry // (8 * BLOCK) * BLOCK + entry % BLOCK


cdef inline uint8_t bit_of(size_t entry) noexcept nogil:
    return 1 << entry // BLOCK % 8


cdef int entry_size_for(Component component) noexcept nogil:
    cdef int64_t widest = component.margin, low, high
    cdef int u, i
    for u in range(component.size):
        low = high = component.linear[u]
        for i in range(component.first[u], component.first[u + 1]):
            low += min(component.quadratic[i], 0)
            high += max(component.quadratic[i], 0)
        widest = max(widest, high, -low)
    widest //= component.step
    return 1 if widest < 128 else 2 if widest < 32768 else 8


cdef uint64_t shared_bits(vector[int]& separator, vector[int]& part) noexcept nogil:
    cdef uint64_t bits = 0
    cdef size_t found = 0, i
    for i in range(separator.size()):
        if separator[i] == part[found]:  # the last of `part` is the parent, and never found
            bits, found = bits | 1ULL << i, found + 1
    return bits


cdef int fill_table(
    Buckets buckets, Component component, Bucket* bucket, const int64_t* couplers, Entry* table
) except -1 nogil:
    cdef Entry[BLOCK] own, off, on
    cdef Entry[WIDEST] weights
    cdef size_t block = block_of(bucket), width = bucket.separator.size(), start = 0, i, j
    cdef Entry tie = component.margin // component.step, rest, rise
    cdef Entry sign = 1ULL << 8 * sizeof(Entry) - 1
    cdef uint8_t* flags
    cdef uint8_t bit
    cdef int child
    own[0] = component.linear[bucket.variable] // component.step
    for i in range(width):
        weights[i] = couplers[buckets.items[bucket.separator[i]].variable]
        for j in range(<size_t>1 << i if i < BLOCK_BITS else 0):
            own[(<size_t>1 << i) + j] = own[j] + weights[i]
    while start < entries_of(bucket):
        spend(buckets.clock, buckets.work_of_block(bucket))
        rest, bit = 0, bit_of(start)
        for i in range(BLOCK_BITS, width):
            rest += weights[i] if start >> i & 1 else 0
        for j in range(block):
            off[j], on[j] = 0, own[j] + rest
        for child in bucket.children:
            add_block(&buckets.items[child], width, start, False, &off[0])
            add_block(&buckets.items[child], width, start, True, &on[0])
        flags = &bucket.choices[byte_of(start)]
        for j in range(block):
            rise = on[j] - off[j]
            table[start + j] = off[j] + (rise & <Entry>-<Entry>(rise // sign))
            flags[j] |= bit & <uint8_t>-<uint8_t>(rise // sign)
        if component.margin >= 0:
            flags = &bucket.ties[byte_of(start)]
            for j in range(block):
                flags[j] |= bit if <Entry>(on[j] - off[j] + tie) <= <Entry>(2 * tie) else 0
        start += block
    return 0


cdef void add_block(Bucket* child, size_t width, size_t start, bint on, Entry* sums) noexcept nogil:
    """Add a child's entries for one value of its parent, repeated for each bit that it lacks."""
    cdef Entry[2][BLOCK] spread
    cdef size_t entry = 0, count = 1, place = 1, i
    cdef int side = 0
    for i in range(width):
        if child.bits >> i & 1:
            entry += place if start >> i & 1 else 0
            place *= 2
            count *= 2 if i < BLOCK_BITS else 1
    cdef const Entry* entries = <Entry*>child.table.data() + entry + on * place
    for i in range(min(width, <size_t>BLOCK_BITS)):
        if not child.bits >> i & 1:
            repeat(<char*>spread[side], <char*>entries, count * sizeof(Entry), sizeof(Entry) << i)
            entries, side, count = spread[side], 1 - side, 2 * count
    for i in range(count):
        sums[i] += entries[i]


cdef void repeat(char* target, const char* source, size_t size, size_t run) noexcept nogil:
    """Write each run of bytes twice. The compiler can vectorise a short one if it is a constant."""
    if run == 1:
        repeat_runs(target, source, size, 1)
    elif run == 2:
        repeat_runs(target, source, size, 2)
    elif run == 4:
        repeat_runs(target, source, size, 4)
    elif run == 8:
        repeat_runs(target, source, size, 8)
    elif run == 16:
        repeat_runs(target, source, size, 16)
    else:
        repeat_runs(target, source, size, run)


cdef inline void repeat_runs(
    char* target, const char* source, size_t size, size_t run
) noexcept nogil:
    cdef uint64_t[2] held
    cdef size_t i
    for i in range(size // run):
        if run <= 16:
            memcpy(held, source + i * run, run)
            memcpy(target + 2 * i * run, held, run)
            memcpy(target + (2 * i + 1) * run, held, run)
        else:
            memcpy(target + 2 * i * run, source + i * run, run)
            memcpy(target + (2 * i + 1) * run, source + i * run, run)
