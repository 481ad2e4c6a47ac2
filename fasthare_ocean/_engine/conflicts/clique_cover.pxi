"""Greedy cliques of conflicts, in work proportional to the couplers. Any cliques are valid."""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..components.components cimport Qubo, degree_of
from ..core.core cimport Clock, Ranked, spend

cdef enum:
    WORK_PER_COUPLER = 60  # for the cover; conflicts that it does not reach stay mere pairs


cdef int cover_with_cliques(
    Qubo qubo, Clock clock, vector[char]& conflicts, vector[vector[int]]& cliques
) except -1 nogil:
    """Grow a clique from each conflict that is in none yet.

    The variables take turns, so that each is in some clique before the work runs out.
    """
    cdef int64_t work = 100_000 + WORK_PER_COUPLER * conflicts.size()
    cdef int64_t end = clock.work + work
    cdef vector[char] open_ = conflicts
    cdef vector[int] marks, memberships, waiting, clique
    cdef int u, v, i, heaviest, kept, turn = 0
    cliques.clear()
    marks.resize(qubo.size)
    memberships.resize(qubo.size)
    for u in range(qubo.size):
        waiting.push_back(u)
    while not waiting.empty() and clock.work < end:
        turn, kept = turn + 1, 0
        for u in waiting:
            if memberships[u] < turn and (turn == 1 or clock.work < end):
                heaviest = heaviest_of(qubo, clock, open_, u)
                if heaviest < 0:
                    continue
                grow(qubo, clock, conflicts, u, qubo.neighbours[heaviest], marks, clique)
                cliques.push_back(clique)
                for v in clique:
                    marks[v] = 1
                    memberships[v] += 1
                for v in clique:
                    for i in range(qubo.first[v], qubo.first[v + 1]):
                        open_[i] &= not marks[qubo.neighbours[i]]
                for v in clique:
                    marks[v] = 0
                if clock.work > end + work:
                    return 0
            waiting[kept] = u
            kept += 1
        waiting.resize(kept)
        spend(clock, kept)
    return 0


cdef int heaviest_of(Qubo qubo, Clock clock, vector[char]& open_, int u) except -2 nogil:
    cdef int heaviest = -1, i
    spend(clock, degree_of(qubo, u))
    for i in range(qubo.first[u], qubo.first[u + 1]):
        if open_[i] and (heaviest < 0 or qubo.couplings[i] > qubo.couplings[heaviest]):
            heaviest = i
    return heaviest


cdef inline int count_in(
    Qubo qubo, Clock clock, vector[char]& conflicts, int u, vector[int]& marks, int step
) except -1 nogil:
    cdef const int* neighbours = qubo.neighbours.data()
    cdef const char* flags = conflicts.data()
    cdef int* counts = marks.data()
    cdef int first = qubo.first[u], end = qubo.first[u + 1], i
    for i in range(first, end):
        counts[neighbours[i]] += step * flags[i]
    return spend(clock, 4 + (end - first) // 2)


cdef int grow(
    Qubo qubo, Clock clock, vector[char]& conflicts, int u, int v, vector[int]& marks,
    vector[int]& clique
) except -1 nogil:
    """Add common neighbours, first those that conflict most with the others. `marks` ends as 0."""
    cdef vector[Ranked] candidates
    cdef Ranked candidate
    cdef int i, w
    cdef size_t k
    clique.assign(1, u)
    clique.push_back(v)
    count_in(qubo, clock, conflicts, u, marks, 1)
    count_in(qubo, clock, conflicts, v, marks, 1)
    for i in range(qubo.first[u], qubo.first[u + 1]):
        if marks[qubo.neighbours[i]] == 2:
            candidates.push_back(Ranked(0, qubo.neighbours[i]))
    for k in range(candidates.size() if candidates.size() > 2 else 0):
        w = candidates[k].second
        spend(clock, 20 + degree_of(qubo, w) // 2)
        for i in range(qubo.first[w], qubo.first[w + 1]):
            if conflicts[i] & (marks[qubo.neighbours[i]] == 2):
                candidates[k].first -= qubo.couplings[i]
    sort(candidates.begin(), candidates.end())
    for candidate in candidates:
        if marks[candidate.second] == <int>clique.size():
            clique.push_back(candidate.second)
            count_in(qubo, clock, conflicts, candidate.second, marks, 1)
    for w in clique:
        count_in(qubo, clock, conflicts, w, marks, -1)
    return 0
