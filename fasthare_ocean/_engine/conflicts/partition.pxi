"""Splits the variables among their groups. Any split is valid, and some bound the energy better.

The fewer parts, the better, and the fewer pairs of them have a soft coupler. That tells the steps
of a tour from its cities.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..components.components cimport Qubo, degree_of
from ..core.core cimport Clock, Ranked, draw_fraction, spend
# from clique_cover: cover_with_cliques

cdef enum:
    ATTEMPTS = 12

# Which cliques go first, whatever their size.
cdef enum Preference:
    NONE
    UNUSED  # by the attempt before: columns after rows
    INTACT


cdef int partition(
    Qubo qubo, Clock clock, vector[char]& conflicts, vector[vector[int]]& cliques,
    vector[vector[int]]& parts
) except -1 nogil:
    """Keep the best of a few greedy splits."""
    cdef vector[vector[int]] trial, heavy_cliques
    cdef vector[vector[int]]* family
    cdef vector[char] heavy = conflicts, used
    cdef int64_t best = INT64_MAX, score
    cdef uint64_t seed = 0
    cdef int attempt
    if keep_heaviest(qubo, clock, heavy):
        cover_with_cliques(qubo, clock, heavy, heavy_cliques)
    for attempt in range(ATTEMPTS):
        family = &heavy_cliques if attempt < 3 and not heavy_cliques.empty() else &cliques
        take_largest_first(qubo, clock, family[0], <Preference>(attempt % 3), &seed, used, trial)
        score = trial.size() * trial.size()
        if score < best:
            score += coupled_pairs(qubo, clock, conflicts, trial)
        if score < best:
            best = score
            parts.swap(trial)
    return put_in_order(qubo, clock, conflicts, parts)


cdef int keep_heaviest(Qubo qubo, Clock clock, vector[char]& conflicts) except -1 nogil:
    """A one-hot penalty is often heavier than a variable's other conflicts. Return if any went."""
    cdef vector[double] heaviest
    cdef double weight
    cdef bint dropped = False
    cdef int u, i
    heaviest.resize(qubo.size)
    spend(clock, 3 * conflicts.size())
    for i in range(<int>conflicts.size()):
        if conflicts[i] and qubo.couplings[i] > heaviest[qubo.neighbours[i]]:
            heaviest[qubo.neighbours[i]] = qubo.couplings[i]
    for u in range(qubo.size):
        for i in range(qubo.first[u], qubo.first[u + 1]):
            weight = qubo.couplings[i] / 0.6
            if conflicts[i] and (weight < heaviest[u] or weight < heaviest[qubo.neighbours[i]]):
                conflicts[i], dropped = False, True
    return dropped


cdef int take_largest_first(
    Qubo qubo, Clock clock,
    vector[vector[int]]& cliques,
    Preference preference,
    uint64_t* seed,
    vector[char]& used,
    vector[vector[int]]& parts,
) except -1 nogil:
    """Take the clique that has most variables left, again and again. Ties fall at random."""
    cdef priority_queue[Ranked] queue
    cdef vector[double] luck
    cdef vector[char] taken, used_before = used
    cdef vector[int] part
    cdef double rank
    cdef int k, u
    taken.resize(qubo.size)
    used.assign(cliques.size(), False)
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
        spend(clock, 30 + cliques[k].size())
        if part.size() < 2:
            continue
        rank = part.size() + luck[k]
        if preference == UNUSED and not used_before[k] or (
            preference == INTACT and part.size() == cliques[k].size()
        ):
            rank += qubo.size
        if not queue.empty() and rank < queue.top().first:
            queue.push(Ranked(rank, k))
            continue
        for u in part:
            taken[u] = True
        used[k] = True
        parts.push_back(part)
    for u in range(qubo.size):
        if not taken[u]:
            part.assign(1, u)
            parts.push_back(part)
    return 0


cdef int64_t coupled_pairs(
    Qubo qubo, Clock clock, vector[char]& conflicts, vector[vector[int]]& parts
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
            spend(clock, degree_of(qubo, u))
            for i in range(qubo.first[u], qubo.first[u + 1]):
                other = part_of[qubo.neighbours[i]]
                if not conflicts[i] and met_by[other] != k:
                    met_by[other] = k
                    count += 1
    return count


cdef int put_in_order(
    Qubo qubo, Clock clock, vector[char]& conflicts, vector[vector[int]]& parts
) except -1 nogil:
    """Next comes the part most coupled to those before, so that one sweep runs down a chain."""
    cdef vector[vector[int]] ordered
    cdef priority_queue[Ranked] queue
    cdef vector[int] part_of, reached
    cdef vector[double] pulls, queued
    cdef int k, u, i, other
    part_of.resize(qubo.size)
    pulls.resize(parts.size())
    queued = pulls
    for k in range(<int>parts.size()):
        queue.push(Ranked(0, k))
        for u in parts[k]:
            part_of[u] = k
    while not queue.empty():
        k = queue.top().second
        queue.pop()
        if parts[k].empty():
            continue
        ordered.resize(ordered.size() + 1)
        ordered.back().swap(parts[k])
        reached.clear()
        for u in ordered.back():
            spend(clock, 20 + 4 * degree_of(qubo, u))
            for i in range(qubo.first[u], qubo.first[u + 1]):
                other = part_of[qubo.neighbours[i]]
                if not (conflicts[i] or parts[other].empty()):
                    if pulls[other] == queued[other]:
                        reached.push_back(other)
                    pulls[other] += fabs(qubo.couplings[i])
        for other in reached:
            queued[other] = pulls[other]
            queue.push(Ranked(pulls[other], other))
    parts.swap(ordered)
    return 0
