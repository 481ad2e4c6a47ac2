"""Finds *crowds*: cliques of variables that repel each other, though they need not conflict.

A penalty on how many of a set are on leaves one. Taking the same amount from the coupler of each
pair leaves the energy as it was, with a term that is convex in that number, so any choice is valid.
A pair that conflicts is never on together, and can give any amount.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from ..components.components cimport Component
from ..conflicts.conflicts cimport Groups
from ..core.core cimport spend


cdef struct Crowd:
    vector[int] members
    int64_t repulsion  # for each pair of them that is on


cdef enum:
    WORK_PER_COUPLER = 400
    AMOUNTS = 3  # how many of a variable's most common couplers are tried

ctypedef pair[double, int] Ranked


cdef int peel_crowds(
    Component component, Groups groups, vector[int64_t]& rest, vector[Crowd]& crowds
) except -1 nogil:
    """Take the weightiest crowd again and again. `rest` is what remains of each coupler."""
    cdef int64_t work = 100_000 + WORK_PER_COUPLER * component.quadratic.size()
    cdef int64_t end = component.graph.clock.work + work
    cdef priority_queue[Ranked] queue
    cdef vector[int] marks
    cdef Crowd crowd
    cdef double worth
    cdef int u, v, i
    rest = component.quadratic
    marks.resize(component.size)
    for u in range(component.size):
        queue.push(Ranked(promise(component, groups, rest, u), u))
    while not queue.empty() and queue.top().first > 0 and component.graph.clock.work < end:
        u = queue.top().second
        queue.pop()
        worth = find_crowd(component, groups, rest, u, marks.data(), &crowd)
        if worth == 0:
            continue
        if not queue.empty() and worth < 0.8 * queue.top().first:
            queue.push(Ranked(worth, u))
            continue
        crowds.push_back(crowd)
        queue.push(Ranked(worth, u))
        for v in crowd.members:
            marks[v] = 1
        for v in crowd.members:
            for i in range(component.first[v], component.first[v + 1]):
                if marks[component.neighbours[i]] and not groups.conflicts[i]:
                    rest[i] -= crowd.repulsion
        for v in crowd.members:
            marks[v] = 0
    return 0


cdef double promise(
    Component component, Groups groups, vector[int64_t]& rest, int u
) noexcept nogil:
    """About the most that a crowd of u can be worth."""
    cdef double total = 0
    cdef int i, count = 0
    for i in range(component.first[u], component.first[u + 1]):
        if rest[i] > 0 and not groups.conflicts[i]:
            total += rest[i]
            count += 1
    return total * (count + 1)


cdef double find_crowd(
    Component component, Groups groups, vector[int64_t]& rest, int u, int* marks, Crowd* best
) except -1 nogil:
    """Return the worth of the best crowd found at u, or 0."""
    cdef vector[int64_t] amounts
    cdef vector[pair[int, int64_t]] common
    cdef Crowd crowd
    cdef double worth, highest = 0
    cdef int i
    for i in range(component.first[u], component.first[u + 1]):
        if rest[i] > 0 and not groups.conflicts[i]:
            amounts.push_back(rest[i])
    spend(component.graph.clock, 50 + 10 * (component.first[u + 1] - component.first[u]))
    sort(amounts.begin(), amounts.end())
    for i in range(<int>amounts.size()):
        if i == 0 or amounts[i] != amounts[i - 1]:
            common.push_back(pair[int, int64_t](0, amounts[i]))
        common.back().first -= 1
    sort(common.begin(), common.end())
    for i in range(min(<int>common.size(), AMOUNTS)):
        crowd.repulsion = common[i].second
        grow(component, groups, rest, u, marks, &crowd)
        worth = worth_of(component, groups, rest, marks, &crowd)
        if worth > highest:
            highest, best[0] = worth, crowd
    return highest


cdef inline int count_in(
    Component component, Groups groups, vector[int64_t]& rest,
    int u, int64_t amount, int* marks, int step
) except -1 nogil:
    """Count u at each neighbour whose coupler can give the amount."""
    cdef int first = component.first[u], end = component.first[u + 1], i
    for i in range(first, end):
        marks[component.neighbours[i]] += step * (groups.conflicts[i] | (rest[i] >= amount))
    return spend(component.graph.clock, 4 + end - first)


cdef int grow(
    Component component, Groups groups, vector[int64_t]& rest, int u, int* marks, Crowd* crowd
) except -1 nogil:
    """Grow a crowd from u, best connected first."""
    cdef vector[Ranked] candidates
    cdef Ranked candidate
    cdef int64_t amount = crowd.repulsion
    cdef int i, j, v, score
    crowd.members.assign(1, u)
    count_in(component, groups, rest, u, amount, marks, 1)
    for i in range(component.first[u], component.first[u + 1]):
        v, score = component.neighbours[i], 0
        if marks[v]:
            spend(component.graph.clock, 20 + component.first[v + 1] - component.first[v])
            for j in range(component.first[v], component.first[v + 1]):
                score += marks[component.neighbours[j]] & (rest[j] >= amount) & ~groups.conflicts[j]
            candidates.push_back(Ranked(-score, v))
    sort(candidates.begin(), candidates.end())
    for candidate in candidates:
        if marks[candidate.second] == <int>crowd.members.size():
            crowd.members.push_back(candidate.second)
            count_in(component, groups, rest, candidate.second, amount, marks, 1)
    for v in crowd.members:
        count_in(component, groups, rest, v, amount, marks, -1)
    return 0


cdef double worth_of(
    Component component, Groups groups, vector[int64_t]& rest, int* marks, Crowd* crowd
) except -1 nogil:
    """The weight that it takes. One that leaves most of its couplers open is chance, and gets 0."""
    cdef int size = crowd.members.size(), soft = 0, used_up = 0, u, i
    for u in crowd.members:
        marks[u] = 1
    for u in crowd.members:
        spend(component.graph.clock, component.first[u + 1] - component.first[u])
        for i in range(component.first[u], component.first[u + 1]):
            if marks[component.neighbours[i]] and not groups.conflicts[i]:
                soft += 1
                used_up += rest[i] == crowd.repulsion
    for u in crowd.members:
        marks[u] = 0
    if size < 3 or 3 * soft < 2 * size * (size - 1) or 4 * used_up < soft:
        return 0
    return <double>crowd.repulsion * soft
