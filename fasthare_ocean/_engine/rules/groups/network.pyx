"""A piece as a network of choices: each part of its groups takes one value, a variable or "none".

A state that is free of conflicts has the energy

    bound + the costs of its values
          + for each table, its entry plus the shifts of its row and its column
          + for each clique, the prices and repulsion of its members that are on, less `least`.

This file only builds that sum. `propagation.pyx` moves weight between its terms.
"""

from libcpp.algorithm cimport sort

from fasthare_ocean._engine.core.clock cimport spend
from fasthare_ocean._engine.rules.groups.crowds cimport Crowd, peel_crowds


cdef class Network:
    cdef int build(self, Piece piece, Groups groups, double most_entries) except -1 nogil:
        """Return False if the tables would be too large."""
        cdef vector[int] value_of
        cdef vector[int64_t] rest
        cdef vector[Crowd] crowds
        peel_crowds(piece, groups, rest, crowds)
        add_values(self, piece, groups, value_of)
        add_cliques(self, groups, crowds, value_of)
        return add_tables(self, piece, groups, rest, value_of, most_entries)


cdef int add_values(
    Network network, Piece piece, Groups groups, vector[int]& value_of
) except -1 nogil:
    cdef int number, size, k, u, i
    cdef int64_t cost
    value_of.resize(piece.size)
    for number in range(<int>groups.parts.size()):
        size = groups.parts[number].size() + 1
        network.parts.push_back(Part(network.variable_of.size(), size, 0, 0, 0, 0))
        network.terms.live_count.push_back(size)
        for k in range(size):
            u, cost = -1, 0
            if k:
                u = groups.parts[number][k - 1]
                value_of[u], cost = network.variable_of.size(), piece.linear[u]
            network.variable_of.push_back(u)
            network.part_of.push_back(number)
            network.terms.costs.push_back(cost)
            network.terms.live.push_back(k)
    network.terms.settled.resize(network.parts.size())
    network.beliefs.resize(network.variable_of.size())
    network.first_conflict.push_back(0)
    for u in network.variable_of:
        if u >= 0:
            spend(piece.graph.clock, 2 * (piece.first[u + 1] - piece.first[u]))
            for i in range(piece.first[u], piece.first[u + 1]):
                if groups.conflicts[i] and groups.part_of[piece.neighbours[i]] != groups.part_of[u]:
                    network.conflicts.push_back(value_of[piece.neighbours[i]])
        network.first_conflict.push_back(network.conflicts.size())
    return 0


cdef int add_cliques(
    Network network, Groups groups, vector[Crowd]& crowds, vector[int]& value_of
) except -1 nogil:
    """The crowds, and the groups that reach across parts."""
    cdef vector[vector[int]] places
    cdef Part* part
    cdef int u, place
    cdef size_t k
    for k in range(groups.cliques.size()):
        for u in groups.cliques[k]:
            if groups.part_of[u] != groups.part_of[groups.cliques[k][0]]:
                crowds.resize(crowds.size() + 1)
                crowds.back().members, crowds.back().repulsion = groups.cliques[k], NEVER
                break
    places.resize(network.variable_of.size())
    network.first_member.push_back(0)
    for k in range(crowds.size()):
        for u in crowds[k].members:
            places[value_of[u]].push_back(network.clique_at.size())
            network.clique_at.push_back(k)
        network.first_member.push_back(network.clique_at.size())
        network.repulsions.push_back(crowds[k].repulsion)
    network.terms.prices.resize(network.clique_at.size())
    network.terms.least.resize(network.first_member.size() - 1)
    network.first_place.push_back(0)
    for k in range(places.size()):
        for place in places[k]:
            network.places.push_back(place)
        network.first_place.push_back(network.places.size())
        part = &network.parts[network.part_of[k]]
        part.cliques = max(part.cliques, <int>places[k].size())
    return 0


cdef int add_tables(
    Network network,
    Piece piece,
    Groups groups,
    vector[int64_t]& rest,
    vector[int]& value_of,
    double most_entries,
) except -1 nogil:
    cdef vector[int] others, side_to
    cdef int number, other, k, shifts = 0
    cdef size_t entries = 0
    cdef Part* part
    cdef Side* side
    cdef vector[vector[int]] tabled
    tabled.resize(network.parts.size())
    side_to.assign(network.parts.size(), -1)
    for number in range(<int>network.parts.size()):
        find_later_partners(piece, groups, rest, number, side_to, others)
        for other in others:
            tabled[number].push_back(other)
            tabled[other].push_back(number)

    # Parts come in order, so each meets its earlier partners in the order of their sides.
    for number in range(<int>network.parts.size()):
        part = &network.parts[number]
        part.first_side = part.later_side = side_to[number] = network.sides.size()
        for other in tabled[number]:
            network.sides.push_back(Side(other, shifts, 0, entries))
            shifts += part.size
            entries += <size_t>part.size * network.parts[other].size
            if other < number:
                side = &network.sides[side_to[other]]
                side.other_shifts = network.sides.back().own_shifts
                network.sides.back().other_shifts = side.own_shifts
                side_to[other] += 1
                part.later_side = side_to[number] = network.sides.size()
        part.end_side = network.sides.size()
        if entries > most_entries:
            return False
    network.terms.shifts.resize(shifts)
    network.entries.resize(entries)
    spend(piece.graph.clock, entries + 20 * network.sides.size())

    side_to.assign(network.parts.size(), -1)
    for number in range(<int>network.parts.size()):
        part = &network.parts[number]
        for k in range(part.first_side, part.end_side):
            side_to[network.sides[k].other] = k
        fill_rows(network, piece, groups, rest, value_of, number, side_to)
        for k in range(part.first_side, part.end_side):
            side_to[network.sides[k].other] = -1
    return True


cdef int find_later_partners(
    Piece piece,
    Groups groups,
    vector[int64_t]& rest,
    int number,
    vector[int]& seen_by,
    vector[int]& others,
) except -1 nogil:
    """The later parts that need a table with this one, in order.

    Conflicts that only pair values off, like the columns of a permutation, are left to the cliques.
    """
    cdef int u, i, other, listed = -2 - number  # a mark that is no variable
    others.clear()
    for u in groups.parts[number]:
        spend(piece.graph.clock, 2 * (piece.first[u + 1] - piece.first[u]))
        for i in range(piece.first[u], piece.first[u + 1]):
            other = groups.part_of[piece.neighbours[i]]
            if other <= number or seen_by[other] == listed:
                continue
            if groups.conflicts[i] and seen_by[other] != u:
                seen_by[other] = u
            elif groups.conflicts[i] or rest[i]:
                others.push_back(other)
                seen_by[other] = listed
    sort(others.begin(), others.end())
    return 0


cdef int fill_rows(
    Network network,
    Piece piece,
    Groups groups,
    vector[int64_t]& rest,
    vector[int]& value_of,
    int number,
    vector[int]& side_to,
) except -1 nogil:
    cdef Part* other
    cdef size_t at
    cdef int u, v, i, row
    for u in groups.parts[number]:
        spend(piece.graph.clock, 3 * (piece.first[u + 1] - piece.first[u]))
        row = value_of[u] - network.parts[number].first_value
        for i in range(piece.first[u], piece.first[u + 1]):
            v = piece.neighbours[i]
            if side_to[groups.part_of[v]] >= 0:
                other = &network.parts[groups.part_of[v]]
                at = network.sides[side_to[groups.part_of[v]]].entries + <size_t>row * other.size
                at += value_of[v] - other.first_value
                network.entries[at] = rest[i]
                if groups.conflicts[i]:
                    network.entries[at] = NEVER
    return 0
