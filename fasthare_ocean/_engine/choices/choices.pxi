"""A component as a cost function network, whose variables are the parts of its groups.

Each part takes one *value*: one of its 0/1 variables, or "none". Couplers between two parts form a
table. A group that reaches across parts is a *clique*, kept by Lagrange multipliers. A state that
is free of conflicts has the energy

    bound + the costs of its values
          + for each table, its entry plus the shifts of its row and its column
          + for each clique, the multiplier of its member that is on, if any, less `least`.

This file only builds that sum. `propagation.pxi` moves weight between its terms.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..components.components cimport Component, degree_of
from ..conflicts.conflicts cimport Groups
from ..core.core cimport Clock, spend


cdef extern from *:
    const int64_t NEVER "(int64_t(1) << 60)"  # the cost of what is ruled out


# A table between two parts, as one of them sees it: a row for each of its own values.
cdef struct Side:
    int other
    int own_shifts  # this and the next are places in `shifts`
    int other_shifts
    size_t entries


cdef struct Part:
    int first_value  # the value "none", followed by one for each variable
    int size
    int first_side
    int later_side  # the first whose other part comes later
    int end_side
    int cliques  # the most that one of its values is in


# All that changes as values are assumed or ruled out.
cdef struct Terms:
    int64_t bound
    vector[int64_t] costs  # by value
    vector[int64_t] shifts  # of the tables' rows
    vector[int64_t] multipliers  # by member of a clique
    vector[int64_t] least  # by clique: no state of it costs less
    vector[int] live  # from each part's first value on: its values that are left, counted from 0
    vector[int] live_count  # by part
    vector[char] assigned  # by part: it has one value, and its tables have gone to the others


cdef class Choices:
    cdef Clock clock
    cdef vector[Part] parts
    cdef vector[Side] sides
    cdef vector[int64_t] entries
    cdef vector[int] variable_of, part_of  # by value; "none" has variable -1
    cdef vector[int] first_conflict, conflicts  # by value
    cdef vector[int] first_member  # by clique
    cdef vector[int] first_place, places, clique_at  # by value, its members; by member
    cdef vector[int64_t] beliefs  # by value: what it was last known to cost at least
    cdef Terms terms

    cdef int build(self, Component component, Groups groups, double most_entries) except -1 nogil:
        """Return False if the tables would be too large."""
        cdef vector[int] value_of
        add_values(self, component, groups, value_of)
        add_cliques(self, groups, value_of)
        return add_tables(self, component, groups, value_of, most_entries)


cdef int add_values(
    Choices choices, Component component, Groups groups, vector[int]& value_of
) except -1 nogil:
    cdef int number, size, k, u, v, i
    cdef int64_t cost
    value_of.resize(component.size)
    for number in range(<int>groups.parts.size()):
        size = groups.parts[number].size() + 1
        choices.parts.push_back(Part(choices.variable_of.size(), size, 0, 0, 0, 0))
        choices.terms.live_count.push_back(size)
        for k in range(size):
            u, cost = -1, 0
            if k:
                u = groups.parts[number][k - 1]
                value_of[u], cost = choices.variable_of.size(), component.linear[u]
            choices.variable_of.push_back(u)
            choices.part_of.push_back(number)
            choices.terms.costs.push_back(cost)
            choices.terms.live.push_back(k)
    choices.terms.assigned.resize(choices.parts.size())
    choices.beliefs.resize(choices.variable_of.size())
    choices.first_conflict.push_back(0)
    for u in choices.variable_of:
        if u >= 0:
            spend(choices.clock, 2 * degree_of(component, u))
            for i in range(component.first[u], component.first[u + 1]):
                v = component.neighbours[i]
                if groups.conflicts[i] and groups.part_of[v] != groups.part_of[u]:
                    choices.conflicts.push_back(value_of[v])
        choices.first_conflict.push_back(choices.conflicts.size())
    return 0


cdef int add_cliques(Choices choices, Groups groups, vector[int]& value_of) except -1 nogil:
    cdef vector[vector[int]] places
    cdef bint crosses
    cdef Part* part
    cdef int u, place
    cdef size_t k
    places.resize(choices.variable_of.size())
    choices.first_member.push_back(0)
    for k in range(groups.cliques.size()):
        crosses = False
        for u in groups.cliques[k]:
            crosses |= groups.part_of[u] != groups.part_of[groups.cliques[k][0]]
        if crosses:
            for u in groups.cliques[k]:
                places[value_of[u]].push_back(choices.clique_at.size())
                choices.clique_at.push_back(choices.first_member.size() - 1)
            choices.first_member.push_back(choices.clique_at.size())
    choices.terms.multipliers.resize(choices.clique_at.size())
    choices.terms.least.resize(choices.first_member.size() - 1)
    choices.first_place.push_back(0)
    for k in range(places.size()):
        for place in places[k]:
            choices.places.push_back(place)
        choices.first_place.push_back(choices.places.size())
        part = &choices.parts[choices.part_of[k]]
        part.cliques = max(part.cliques, <int>places[k].size())
    return 0


cdef int add_tables(
    Choices choices, Component component, Groups groups, vector[int]& value_of, double most_entries
) except -1 nogil:
    cdef vector[int] others, side_to
    cdef int number, other, k, shifts = 0
    cdef size_t entries = 0
    cdef Part* part
    cdef Side* side
    cdef vector[vector[int]] tabled
    tabled.resize(choices.parts.size())
    side_to.assign(choices.parts.size(), -1)
    for number in range(<int>choices.parts.size()):
        find_later_partners(component, choices.clock, groups, number, side_to, others)
        for other in others:
            tabled[number].push_back(other)
            tabled[other].push_back(number)

    # Parts come in order, so each meets its earlier partners in the order of their sides.
    for number in range(<int>choices.parts.size()):
        part = &choices.parts[number]
        part.first_side = part.later_side = side_to[number] = choices.sides.size()
        for other in tabled[number]:
            choices.sides.push_back(Side(other, shifts, 0, entries))
            shifts += part.size
            entries += <size_t>part.size * choices.parts[other].size
            if other < number:
                side = &choices.sides[side_to[other]]
                side.other_shifts = choices.sides.back().own_shifts
                choices.sides.back().other_shifts = side.own_shifts
                side_to[other] += 1
                part.later_side = side_to[number] = choices.sides.size()
        part.end_side = choices.sides.size()
        if entries > most_entries:
            return False
    choices.terms.shifts.resize(shifts)
    choices.entries.resize(entries)
    spend(choices.clock, entries + 20 * choices.sides.size())

    side_to.assign(choices.parts.size(), -1)
    for number in range(<int>choices.parts.size()):
        part = &choices.parts[number]
        for k in range(part.first_side, part.end_side):
            side_to[choices.sides[k].other] = k
        fill_rows(choices, component, groups, value_of, number, side_to)
        for k in range(part.first_side, part.end_side):
            side_to[choices.sides[k].other] = -1
    return True


cdef int find_later_partners(
    Component component, Clock clock, Groups groups,
    int number, vector[int]& seen_by, vector[int]& others,
) except -1 nogil:
    """The later parts that need a table with this one, in order.

    Conflicts that only pair values off, like the columns of a permutation, are left to the cliques.
    """
    cdef int u, i, other, listed = -2 - number  # a mark that is no variable
    others.clear()
    for u in groups.parts[number]:
        spend(clock, 2 * degree_of(component, u))
        for i in range(component.first[u], component.first[u + 1]):
            other = groups.part_of[component.neighbours[i]]
            if other <= number or seen_by[other] == listed:
                continue
            if groups.conflicts[i] and seen_by[other] != u:
                seen_by[other] = u
            elif groups.conflicts[i] or component.quadratic[i]:
                others.push_back(other)
                seen_by[other] = listed
    sort(others.begin(), others.end())
    return 0


cdef int fill_rows(
    Choices choices, Component component, Groups groups,
    vector[int]& value_of, int number, vector[int]& side_to,
) except -1 nogil:
    cdef Part* other
    cdef size_t at
    cdef int u, v, i, row
    for u in groups.parts[number]:
        spend(choices.clock, 3 * degree_of(component, u))
        row = value_of[u] - choices.parts[number].first_value
        for i in range(component.first[u], component.first[u + 1]):
            v = component.neighbours[i]
            if side_to[groups.part_of[v]] >= 0:
                other = &choices.parts[groups.part_of[v]]
                at = choices.sides[side_to[groups.part_of[v]]].entries + <size_t>row * other.size
                at += value_of[v] - other.first_value
                choices.entries[at] = component.quadratic[i]
                if groups.conflicts[i]:
                    choices.entries[at] = NEVER
    return 0
