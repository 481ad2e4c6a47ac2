"""Bucket elimination on a component's integers, in blocks that stay in the cache.

A variable's table holds, for each state of its separator, the least energy of the biases at it and
at the variables eliminated into it. Bit i of a state is separator variable i, and the top bit the
one to go first, whose bucket takes the table. Only a bit for each choice is kept, if that.

Entries count steps, and wrap around. Two are compared only if they differ in one variable, so by no
more than its flip can add. An entry needs room for just that, which for small weights is a byte.

A *conditioned* variable has no bucket and is in no separator. Its value is given.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..core.core cimport Clock, reserve_on_huge_pages, spend
# from order: WIDEST, EliminationOrder

cdef enum:
    BLOCK_BITS = 10
    BLOCK = 1024
    CHUNK = 1 << 19  # the entries of one task
    MOST_CONDITIONED = 10

# Tables may take a byte for this much work, within these limits. An effort of 1 affords the first.
cdef double WORK_PER_BYTE = 15, LEAST_MEMORY = 2.0**28, MOST_MEMORY = 2.0**30

ctypedef fused Entry:
    uint8_t
    uint16_t
    uint64_t

cdef cppclass Bucket:
    int variable
    vector[int] separator  # positions in the order, from the last back
    vector[int] children
    uint64_t bits  # of its parent's states, those that it has too
    size_t table, choices  # where they start in the memory; ties follow the choices
    int64_t field  # in steps, with the couplers to the conditioned variables that are on
    int64_t weights[WIDEST]  # its couplers to the separator


@cython.final
cdef class Buckets:
    cdef Clock clock
    cdef vector[Bucket] items
    cdef vector[int] conditioned
    cdef int entry_size
    cdef int64_t tie  # in steps, or negative if ties do not matter
    cdef bint keeps_choices
    cdef double work  # of one `solve`
    cdef size_t size  # of the memory, in bytes
    cdef vector[uint8_t] memory
    cdef Bucket* current
    cdef int64_t least  # in steps

    cdef int plan(
        self, Component component, EliminationOrder order, bint keeps_choices
    ) except -1 nogil:
        """Condition on as few variables as let the tables fit. Return False if that is too many."""
        cdef vector[double] savings
        cdef int at, i
        self.entry_size, self.keeps_choices = entry_size_for(component), keeps_choices
        self.tie = component.margin // component.step
        self.conditioned.clear()
        while True:
            self.link(order)
            self.lay_out()
            if self.size <= max(LEAST_MEMORY, min(self.work / WORK_PER_BYTE, MOST_MEMORY)):
                return True
            if self.conditioned.size() == MOST_CONDITIONED:
                return False
            savings.assign(self.items.size(), 0)
            for at in range(<int>self.items.size()):
                for i in self.items[at].separator:
                    savings[i] += <double>entries_of(&self.items[at]) * entries_of(&self.items[at])
            at = 0
            for i in range(<int>savings.size()):
                at = i if savings[i] > savings[at] else at
            self.conditioned.push_back(self.items[at].variable)

    cdef int link(self, EliminationOrder order) except -1 nogil:
        cdef vector[int] position
        cdef Bucket* bucket
        cdef int at, u
        self.items.clear()
        self.items.resize(order.order.size() - self.conditioned.size())
        position.resize(order.order.size())
        for u in self.conditioned:
            position[u] = -1
        at = 0
        for u in order.order:
            if position[u] == 0:
                position[u], self.items[at].variable, at = at, u, at + 1
        for at in range(<int>self.items.size()):
            bucket = &self.items[at]
            for u in order.separators[bucket.variable]:
                if position[u] >= 0:
                    bucket.separator.push_back(position[u])
            sort(bucket.separator.rbegin(), bucket.separator.rend())
            if not bucket.separator.empty():
                self.items[bucket.separator.back()].children.push_back(at)
            for u in bucket.children:
                self.items[u].bits = shared_bits(bucket.separator, self.items[u].separator)
            spend(self.clock, 100 + 30 * bucket.separator.size())
        return 0

    cdef int lay_out(self) except -1 nogil:
        """Each table takes the first gap that fits, and leaves one when its parent is done."""
        cdef vector[pair[size_t, size_t]] taken  # starts and ends, in order
        cdef size_t start, length, kept, i
        cdef Bucket* bucket
        cdef int at, child
        self.work = self.size = 0
        for at in range(<int>self.items.size()):
            bucket, start, i = &self.items[at], 0, 0
            length = max(entries_of(bucket) * self.entry_size, <size_t>8)
            while i < taken.size() and taken[i].first < start + length:
                start, i = taken[i].second, i + 1
            taken.insert(taken.begin() + i, pair[size_t, size_t](start, start + length))
            bucket.table, self.size, kept = start, max(self.size, start + length), 0
            for i in range(taken.size()):
                taken[kept], kept = taken[i], kept + 1
                for child in bucket.children:
                    kept -= taken[i].first == self.items[child].table
            taken.resize(kept)
            spend(self.clock, 20 + kept * (2 + bucket.children.size()))
            self.work += self.work_of(bucket)
        for at in range(<int>self.items.size() if self.keeps_choices else 0):
            self.items[at].choices = self.size
            self.size += flag_bytes(&self.items[at]) * (1 + (self.tie >= 0))
        return 0

    cdef int64_t work_of(self, Bucket* bucket) noexcept nogil:
        cdef int64_t block = 30 + block_of(bucket) * self.entry_size // 14
        return 500 + entries_of(bucket) // block_of(bucket) * (2 + bucket.children.size()) * block

    cdef int solve(self, Component component, const char* state) except -1 nogil:
        """Set `least`, for the conditioned values in a state whose other variables are off."""
        cdef vector[int64_t] couplers  # of the variable in hand, by variable
        cdef Bucket* bucket
        cdef int at, i, u
        while self.memory.size() < self.size:
            reserve_on_huge_pages[uint8_t](self.memory, self.size)
            self.memory.resize(min(self.memory.size() + CHUNK, self.size))
            spend(self.clock, CHUNK // 8)
        couplers.resize(component.size)
        self.least = 0
        for u in self.conditioned:
            self.least += state[u] * (field_at(component, u, state) + component.linear[u])
        self.least //= 2 * component.step
        for at in range(<int>self.items.size()):
            bucket = self.current = &self.items[at]
            u = bucket.variable
            bucket.field = field_at(component, u, state) // component.step
            for i in bucket.separator:
                couplers[self.items[i].variable] = 0
            for i in range(component.first[u], component.first[u + 1]):
                couplers[component.neighbours[i]] = component.quadratic[i] // component.step
            for i in range(<int>bucket.separator.size()):
                bucket.weights[i] = couplers[self.items[bucket.separator[i]].variable]
            if entries_of(bucket) > CHUNK:
                self.clock.run_tasks(fill_chunk, <void*>self, entries_of(bucket) // CHUNK)
            else:
                fill_chunk(<void*>self, 0)
            spend(self.clock, self.work_of(bucket))
        return 0

    cdef bint choose(self, int at, char* state) noexcept nogil:
        """Give a variable its best value beside its separator's. Return whether the other ties."""
        cdef Bucket* bucket = &self.items[at]
        cdef size_t entry = 0, i
        for i in range(bucket.separator.size()):
            entry |= <size_t>state[self.items[bucket.separator[i]].variable] << i
        cdef uint8_t* flags = &self.memory[bucket.choices + byte_of(entry)]
        state[bucket.variable] = flags[0] & bit_of(entry) != 0
        return self.tie >= 0 and flags[flag_bytes(bucket)] & bit_of(entry) != 0


cdef int64_t field_at(Component component, int u, const char* state) noexcept nogil:
    cdef int64_t field = component.linear[u]
    cdef int i
    for i in range(component.first[u], component.first[u + 1]):
        field += state[component.neighbours[i]] * component.quadratic[i]
    return field


cdef inline size_t entries_of(Bucket* bucket) noexcept nogil:
    return <size_t>1 << bucket.separator.size()


cdef inline size_t block_of(Bucket* bucket) noexcept nogil:
    return min(entries_of(bucket), <size_t>BLOCK)


cdef inline size_t byte_of(size_t entry) noexcept nogil:
    return entry // (8 * BLOCK) * BLOCK + entry % BLOCK


cdef inline size_t flag_bytes(Bucket* bucket) noexcept nogil:
    """Each byte of choices or ties serves the same entry of eight blocks."""
    return byte_of(entries_of(bucket) - 1) + 1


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


cdef int fill_chunk(void* buckets, int number) except -1 nogil:
    cdef uint8_t* table = &(<Buckets>buckets).memory[(<Buckets>buckets).current.table]
    if (<Buckets>buckets).entry_size == 1:
        return fill_table(<Buckets>buckets, number, table)
    if (<Buckets>buckets).entry_size == 2:
        return fill_table(<Buckets>buckets, number, <uint16_t*>table)
    return fill_table(<Buckets>buckets, number, <uint64_t*>table)


cdef int fill_table(Buckets buckets, size_t chunk, Entry* table) except -1 nogil:
    cdef Bucket* bucket = buckets.current
    cdef Entry[BLOCK] own, off, on
    cdef size_t block = block_of(bucket), width = bucket.separator.size(), start = chunk * CHUNK
    cdef size_t end = min(start + CHUNK, entries_of(bucket)), i, j
    cdef Entry tie = buckets.tie, sign = 1ULL << 8 * sizeof(Entry) - 1, rest, rise
    cdef uint8_t* flags
    cdef uint8_t bit, earlier
    cdef int child
    own[0] = bucket.field
    for i in range(min(width, <size_t>BLOCK_BITS)):
        rest = bucket.weights[i]
        for j in range(<size_t>1 << i):
            own[(<size_t>1 << i) + j] = own[j] + rest
    while start < end:
        rest, bit = 0, bit_of(start)
        for i in range(BLOCK_BITS, width):
            rest += bucket.weights[i] if start >> i & 1 else 0
        for j in range(block):
            off[j], on[j] = 0, own[j] + rest
        for child in bucket.children:
            add_block(buckets, &buckets.items[child], start, False, &off[0])
            add_block(buckets, &buckets.items[child], start, True, &on[0])
        for j in range(block):
            on[j] -= off[j]
            table[start + j] = off[j] + (on[j] & <Entry>-<Entry>(on[j] // sign))
        if start == 0 and on[0] >= sign:  # what the first entries gain adds up to the least energy
            rise = -on[0]
            buckets.least -= rise
        if buckets.keeps_choices:
            flags, earlier = &buckets.memory[bucket.choices + byte_of(start)], bit - 1
            for j in range(block):
                flags[j] = flags[j] & earlier | bit & <uint8_t>-<uint8_t>(on[j] // sign)
            flags += flag_bytes(bucket)
            for j in range(block if buckets.tie >= 0 else 0):
                rise = on[j] + tie
                flags[j] = flags[j] & earlier | (bit if rise <= <Entry>(2 * tie) else 0)
        start += block
    return 0


cdef void add_block(
    Buckets buckets, Bucket* child, size_t start, bint on, Entry* sums
) noexcept nogil:
    """Add a child's entries for one value of its parent, repeated for each bit that it lacks."""
    cdef Entry[2][BLOCK] spread
    cdef size_t width = buckets.current.separator.size(), entry = 0, count = 1, place = 1, i
    cdef int side = 0
    for i in range(width):
        if child.bits >> i & 1:
            entry += place if start >> i & 1 else 0
            place *= 2
            count *= 2 if i < BLOCK_BITS else 1
    cdef const Entry* entries = <Entry*>&buckets.memory[child.table] + entry + on * place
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
