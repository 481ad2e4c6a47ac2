"""The linear bound of a whole piece, from which `linear` and `branching` both start."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.piece cimport ceiling
from fasthare_ocean._engine.rules.bounds.survey cimport GLANCE, THOROUGH, affords, work_left
from fasthare_ocean._engine.rules.groups.groups cimport Groups, groups_of

cdef double MOST_ENTRIES = 4e6
cdef double ENTRIES_PER_WORK = 1.0 / 200
cdef double PATIENCE = 300


cdef int bounded_network(PieceRule rule, Piece piece, Propagation network) except -1 nogil:
    """Build the network and raise its bound. Return False if that is not worth trying."""
    cdef vector[char] state
    cdef void* groups = groups_of(piece)
    cdef bint ungrouped = 4 * (<Groups>groups).parts.size() > 3 * <size_t>piece.size
    if ungrouped and 2 * piece.neighbours.size() > <size_t>piece.size * max(piece.size, 32):
        return False  # that is for the convex bound
    rule.improve(piece, GLANCE)
    if not network.build(piece, <Groups>groups, min(MOST_ENTRIES, ENTRIES_PER_WORK * work_left(rule))):
        rule.out_of_budget = True
        return False
    if ungrouped and network.sides.size() > 16 * network.parts.size():
        return False
    network.start(ceiling(piece))
    state.resize(piece.size)
    cdef int64_t give_up_at = rule.give_up_at - work_left(rule) // 2
    cdef bint has_rivals = network.tighten(PATIENCE, give_up_at)
    if has_rivals and rule.survey.incumbent_reads:
        network.read_state(state)
        rule.survey.search.start(piece, state.data())
        rule.survey.search.polish()
        network.limit = ceiling(piece)
        has_rivals = network.tighten(PATIENCE, give_up_at)
    piece.raise_bound(network.terms.bound if has_rivals else ceiling(piece) + 1)
    return True
