# One step of the record: s_removed = s_a * T[s_a s_b, s_a s_c].
#
# Bit (s_a != s_b) + 2 (s_a != s_c) of `table` is set where T is -1. A step with fewer than three
# parents repeats a. Parents outlive the vertex they decide, so expansion reads steps backwards.
cdef struct Step:
    int removed
    int a
    int b
    int c
    int table


cdef enum:
    SAME = 0
    OPPOSITE = 15
