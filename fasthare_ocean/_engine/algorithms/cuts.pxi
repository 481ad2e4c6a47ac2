"""Triangle inequalities, which strengthen the convex bound.

For spins and signs a, b, the sum 1 + a s_i s_j + b s_i s_k + a b s_j s_k is 0 or 4. So taking any
positive multiples of such sums from the energy leaves a function below it, whose bounds hold.

The multiples are found with a unit vector for each spin, as Burer and Monteiro relax Max-Cut. Each
round turns the vectors to lower that function, and raises the multiple of each sum that they make
negative. None of this has to be exact.
"""

from libc.math cimport fabs, floor, sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport binary_search, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from fasthare_ocean._engine.compiled.components cimport Component, Cut
from fasthare_ocean._engine.compiled.core cimport draw_fraction, spend


cdef inline double work_of_round(double size) noexcept nogil:
    return size * (size * (size / 48 + 5) + 450)


cdef enum:
    RANK = 16
    FIRST_ROUNDS = 30  # without cuts
    ROUNDS_PER_SCAN = 12
    NEW_PER_SPIN = 2  # cuts, at each scan

cdef double FIRST_RATE = 0.025  # of the mean pull on a spin; it falls to a twentieth


cdef int find_cuts(Relaxation relaxation, Component component, int rounds) except -1 nogil:
    """Set `component.cuts`, whose weights are integers with a sum below 2^51."""
    cdef vector[double] vectors
    cdef vector[Cut] cuts
    cdef uint64_t seed = 0
    cdef double pull = 0, total = 0
    cdef int done
    cdef Cut cut
    relaxation.load(component, NULL)
    for _ in range(RANK * relaxation.size):
        vectors.push_back(draw_fraction(&seed) - 0.5)
    for _ in range(FIRST_ROUNDS):
        pull = turn(relaxation, vectors.data())
    for done in range(rounds):
        if done % ROUNDS_PER_SCAN == 0 and 8 * done < 7 * rounds:
            renew(relaxation, vectors.data(), cuts)
        reweigh(relaxation, vectors.data(), cuts, FIRST_RATE * pull * (1 - 0.95 * done / rounds))
        turn(relaxation, vectors.data())
    for cut in cuts:
        cut.weight = floor(cut.weight)
        if cut.weight > 0 and total + cut.weight < 2.0**51:
            total += cut.weight
            component.cuts.push_back(cut)
    return 0


cdef inline double product(const double* vectors, int i, int j) noexcept nogil:
    cdef double[4] sums = [0, 0, 0, 0]
    cdef int block, lane
    for block in range(0, RANK, 4):
        for lane in range(4):
            sums[lane] += vectors[RANK * i + block + lane] * vectors[RANK * j + block + lane]
    return (sums[0] + sums[2]) + (sums[1] + sums[3])


cdef double turn(Relaxation relaxation, double* vectors) except -1 nogil:
    """Point each vector where the others pull it. Return the mean strength of that."""
    cdef double[RANK] pull
    cdef double* row
    cdef double length, total = 0
    cdef int size = relaxation.size, coupled, i, j
    for i in range(size):
        row, coupled = &relaxation.couplings[i * relaxation.algebra.stride], 0
        for j in range(RANK):
            pull[j] = 0
        for j in range(size):
            if row[j]:
                subtract_row(pull, vectors + RANK * j, row[j], 0, RANK)
                coupled += 1
        length = sqrt(product(pull, 0, 0))
        total += length
        for j in range(RANK if length > 0 else 0):
            vectors[RANK * i + j] = pull[j] / length
        spend(relaxation.algebra.clock, 40 + size + 6 * coupled)
    return total / size


cdef int reweigh(
    Relaxation relaxation, const double* vectors, vector[Cut]& cuts, double rate
) except -1 nogil:
    cdef Cut* cut
    cdef double value, change
    cdef size_t number
    for number in range(cuts.size()):
        cut = &cuts[number]
        value = 1 + cut.a * product(vectors, cut.i, cut.j) + cut.b * product(vectors, cut.i, cut.k)
        value += cut.a * cut.b * product(vectors, cut.j, cut.k)
        change = max(-cut.weight, -rate * value)
        cut.weight += change
        subtract_cut(relaxation, Cut(cut.i, cut.j, cut.k, cut.a, cut.b, change))
    return spend(relaxation.algebra.clock, 32 * cuts.size())


cdef inline int64_t key_of(int i, int j, int k) noexcept nogil:
    return <int64_t>i << 40 | <int64_t>j << 20 | k


cdef int renew(Relaxation relaxation, const double* vectors, vector[Cut]& cuts) except -1 nogil:
    """Drop the cuts without weight, and add the most broken ones, at most one for each pair."""
    cdef vector[int64_t] held
    cdef vector[Cut] found
    cdef vector[pair[double, int]] ranked
    cdef int size = relaxation.size, i, j, k, best
    cdef double value, lowest
    cdef Cut cut
    found.swap(cuts)
    for cut in found:
        if cut.weight > 0:
            cuts.push_back(cut)
            held.push_back(key_of(cut.i, cut.j, cut.k))
    sort(held.begin(), held.end())
    found.clear()
    relaxation.scratch.resize(size * size)
    cdef double* at_i
    cdef double* at_j
    for i in range(size):
        spend(relaxation.algebra.clock, i * (40 + 3 * i // 4))
        at_i = &relaxation.scratch[i * size]
        for j in range(i):
            at_i[j], at_j = product(vectors, i, j), &relaxation.scratch[j * size]
            best, lowest = -1, -1.01
            for k in range(j):
                value = min(at_i[j] - fabs(at_i[k] + at_j[k]), -at_i[j] - fabs(at_i[k] - at_j[k]))
                if value < lowest and not binary_search(held.begin(), held.end(), key_of(i, j, k)):
                    best, lowest = k, value
            if best >= 0:
                cut = Cut(i, j, best, 1, 1, 0)
                cut.a = 1 if lowest == at_i[j] - fabs(at_i[best] + at_j[best]) else -1
                cut.b = -1 if at_i[best] + cut.a * at_j[best] > 0 else 1
                ranked.push_back(pair[double, int](lowest, found.size()))
                found.push_back(cut)
    sort(ranked.begin(), ranked.end())
    for k in range(min(<int>ranked.size(), NEW_PER_SPIN * size)):
        cuts.push_back(found[ranked[k].second])
    return 0
