from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.piece cimport Piece
from fasthare_ocean._engine.rules.groups.groups cimport Groups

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
    vector[int64_t] prices  # by member of a clique
    vector[int64_t] least  # by clique: no state of it costs less
    vector[int] live  # from each part's first value on: its values that are left, counted from 0
    vector[int] live_count  # by part
    vector[char] settled  # by part: it has one value, and its tables have gone to the others


cdef class Network:
    cdef vector[Part] parts
    cdef vector[Side] sides
    cdef vector[int64_t] entries
    cdef vector[int] variable_of, part_of  # by value; "none" has variable -1
    cdef vector[int] first_conflict, conflicts  # by value
    cdef vector[int] first_member  # by clique
    cdef vector[int64_t] repulsions  # by clique: NEVER for a group
    cdef vector[int] first_place, places, clique_at  # by value, its members; by member
    cdef vector[int64_t] beliefs  # by value: what it was last known to cost at least
    cdef Terms terms

    cdef int build(self, Piece piece, Groups groups, double most_entries) except -1 nogil
