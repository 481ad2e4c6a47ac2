"""Greedy cliques of conflicts, in work proportional to the couplers. Any cliques are valid."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.rules.bounds.incumbent cimport draw_fraction

cdef enum:
    WORK_PER_COUPLER = 60  # for the cover; conflicts that it does not reach stay mere pairs
    PARTITIONS = 8

ctypedef pair[double, int] Ranked


cdef int cover_with_cliques(
    Qubo qubo, vector[char]& conflicts, vector[vector[int]]& cliques
) except -1 nogil:
    """Grow a clique from each conflict that is in none yet.

    The variables take turns, so that each is in some clique before the work runs out.
    """
    cdef int64_t work = 100_000 + WORK_PER_COUPLER * conflicts.size()
    cdef int64_t end = qubo.graph.clock.work + work
    cdef vector[char] open_ = conflicts
    cdef vector[int] marks, memberships, waiting, clique
    cdef int u, v, i, heaviest, kept, turn = 0
    cliques.clear()
    marks.resize(qubo.size)
    memberships.resize(qubo.size)
    for u in range(qubo.size):
        waiting.push_back(u)
    while not waiting.empty() and qubo.graph.clock.work < end:
        turn, kept = turn + 1, 0
        for u in waiting:
            if memberships[u] < turn and (turn == 1 or qubo.graph.clock.work < end):
                heaviest = heaviest_of(qubo, open_, u)
                if heaviest < 0:
                    continue
                grow(qubo, conflicts, u, qubo.neighbours[heaviest], marks, clique)
                cliques.push_back(clique)
                for v in clique:
                    marks[v] = 1
                    memberships[v] += 1
                for v in clique:
                    for i in range(qubo.first[v], qubo.first[v + 1]):
                        open_[i] &= not marks[qubo.neighbours[i]]
                for v in clique:
                    marks[v] = 0
                if qubo.graph.clock.work > end + work:
                    return 0
            waiting[kept] = u
            kept += 1
        waiting.resize(kept)
        spend(qubo.graph.clock, kept)
    return 0


cdef int heaviest_of(Qubo qubo, vector[char]& open_, int u) except -2 nogil:
    cdef int heaviest = -1, i
    spend(qubo.graph.clock, qubo.first[u + 1] - qubo.first[u])
    for i in range(qubo.first[u], qubo.first[u + 1]):
        if open_[i] and (heaviest < 0 or qubo.couplings[i] > qubo.couplings[heaviest]):
            heaviest = i
    return heaviest


cdef inline int count_in(
    Qubo qubo, vector[char]& conflicts, int u, vector[int]& marks, int step
) except -1 nogil:
    cdef const int* neighbours = qubo.neighbours.data()
    cdef const char* flags = conflicts.data()
    cdef int* counts = marks.data()
    cdef int first = qubo.first[u], end = qubo.first[u + 1], i
    for i in range(first, end):
        counts[neighbours[i]] += step * flags[i]
    return spend(qubo.graph.clock, 4 + (end - first) // 2)


cdef int grow(
    Qubo qubo, vector[char]& conflicts, int u, int v, vector[int]& marks, vector[int]& clique
) except -1 nogil:
    """Add common neighbours, first those that conflict most with the others. `marks` ends as 0."""
    cdef vector[Ranked] candidates
    cdef Ranked candidate
    cdef int i, w
    cdef size_t k
    clique.assign(1, u)
    clique.push_back(v)
    count_in(qubo, conflicts, u, marks, 1)
    count_in(qubo, conflicts, v, marks, 1)
    for i in range(qubo.first[u], qubo.first[u + 1]):
        if marks[qubo.neighbours[i]] == 2:
            candidates.push_back(Ranked(0, qubo.neighbours[i]))
    for k in range(candidates.size() if candidates.size() > 2 else 0):
        w = candidates[k].second
        spend(qubo.graph.clock, 20 + (qubo.first[w + 1] - qubo.first[w]) // 2)
        for i in range(qubo.first[w], qubo.first[w + 1]):
            if conflicts[i] & (marks[qubo.neighbours[i]] == 2):
                candidates[k].first -= qubo.couplings[i]
    sort(candidates.begin(), candidates.end())
    for candidate in candidates:
        if marks[candidate.second] == <int>clique.size():
            clique.push_back(candidate.second)
            count_in(qubo, conflicts, candidate.second, marks, 1)
    for w in clique:
        count_in(qubo, conflicts, w, marks, -1)
    return 0


cdef int partition(
    Qubo qubo, vector[char]& conflicts, vector[vector[int]]& cliques, vector[vector[int]]& parts
) except -1 nogil:
    """Split the variables among the cliques: the best of a few greedy ways.

    The fewer parts, the better they bound the energy. Among equals, such as the rows and the
    columns of a permutation, the fewer pairs of parts have a soft coupler, the better.
    """
    cdef vector[vector[int]] trial
    cdef vector[double] strengths
    cdef pair[size_t, int64_t] best, score
    cdef uint64_t seed = 0
    cdef int attempt
    cdef size_t k
    for k in range(cliques.size()):
        strengths.push_back(strength(qubo, cliques[k]))
    for attempt in range(PARTITIONS):
        take_largest_first(qubo, cliques, strengths, attempt, &seed, trial)
        score.first, score.second = trial.size(), coupled_pairs(qubo, conflicts, trial)
        if attempt == 0 or score < best:
            best = score
            parts.swap(trial)
    return 0


cdef double strength(Qubo qubo, vector[int]& clique) except -1 nogil:
    """The first coupler of a clique: a one-hot penalty is often heavier than other conflicts."""
    cdef int i = qubo.first[clique[0]]
    while qubo.neighbours[i] != clique[1]:
        i += 1
    return qubo.couplings[i]


cdef int take_largest_first(
    Qubo qubo,
    vector[vector[int]]& cliques,
    vector[double]& strengths,
    int attempt,
    uint64_t* seed,
    vector[vector[int]]& parts,
) except -1 nogil:
    """Take the clique that has most variables left, again and again.

    Ties fall at random. The first attempt goes by strength, and odd ones prefer intact cliques.
    """
    cdef priority_queue[Ranked] queue
    cdef vector[double] luck
    cdef vector[char] taken
    cdef vector[int] part
    cdef double rank
    cdef int k, u
    taken.resize(qubo.size)
    parts.clear()
    for k in range(<int>cliques.size()):
        luck.push_back(draw_fraction(seed) / 2)
        queue.push(Ranked(INFINITY, k))
    while not queue.empty():
        k = queue.top().second
        queue.pop()
        part.clear()
        for u in cliques[k]:
            if not taken[u]:
                part.push_back(u)
        spend(qubo.graph.clock, 30 + cliques[k].size())
        if part.size() < 2:
            continue
        rank = part.size() + luck[k]
        if attempt == 0:
            rank *= strengths[k]
        if attempt % 2 or attempt == 0:
            rank *= 1 if part.size() == cliques[k].size() else 1e-6
        if not queue.empty() and rank < queue.top().first:
            queue.push(Ranked(rank, k))
            continue
        for u in part:
            taken[u] = True
        parts.push_back(part)
    for u in range(qubo.size):
        if not taken[u]:
            part.assign(1, u)
            parts.push_back(part)
    return 0


cdef int64_t coupled_pairs(
    Qubo qubo, vector[char]& conflicts, vector[vector[int]]& parts
) except -1 nogil:
    cdef vector[int] part_of, met_by
    cdef int64_t count = 0
    cdef int k, u, i, other
    part_of.resize(qubo.size)
    met_by.assign(parts.size(), -1)
    for k in range(<int>parts.size()):
        for u in parts[k]:
            part_of[u] = k
    for k in range(<int>parts.size()):
        for u in parts[k]:
            spend(qubo.graph.clock, qubo.first[u + 1] - qubo.first[u])
            for i in range(qubo.first[u], qubo.first[u + 1]):
                other = part_of[qubo.neighbours[i]]
                if not conflicts[i] and met_by[other] != k:
                    met_by[other] = k
                    count += 1
    return count
