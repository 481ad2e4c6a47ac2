"""The linear bound of a whole piece, from which `linear` and `branching` both start."""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasthare_ocean._engine.rules.bounds.piece cimport ceiling
from fasthare_ocean._engine.rules.bounds.survey cimport GLANCE, work_left
from fasthare_ocean._engine.rules.groups.groups cimport Groups, groups_of
from fasthare_ocean._engine.rules.groups.network cimport Terms
from fasthare_ocean._engine.rules.groups.propagation cimport Propagation

cdef double MOST_ENTRIES = 4e6
cdef double WORK_PER_ENTRY = 200  # what the budget must allow, for a network to be built
cdef double PATIENCE = 100
cdef int SHAKE_SWEEPS = 120


cdef int give_network(PieceRule rule, Piece piece) except -1 nogil:
    """Set `piece.network`, with its bound raised. Return False if that is not worth trying."""
    if piece.network is not None:
        return (<Propagation>piece.network).is_ready
    with gil:
        piece.network = Propagation(rule.graph.clock)
    if not build(rule, piece, <Groups>groups_of(piece), <Propagation>piece.network):
        return False
    (<Propagation>piece.network).is_ready = True
    if raise_bound(rule, piece, <Propagation>piece.network):
        piece.raise_bound((<Propagation>piece.network).terms.bound)
    else:
        piece.conclude()
    return True


cdef int build(PieceRule rule, Piece piece, Groups groups, Propagation network) except -1 nogil:
    """A dense piece without groups is left to the convex bound."""
    cdef bint ungrouped = 4 * groups.parts.size() > 3 * <size_t>piece.size
    if ungrouped and 2 * piece.neighbours.size() > <size_t>piece.size * max(piece.size, 32):
        return False
    rule.improve(piece, GLANCE)
    if not network.build(piece, groups, min(MOST_ENTRIES, work_left(rule) / WORK_PER_ENTRY)):
        rule.out_of_budget = True
        return False
    return not ungrouped or network.sides.size() <= 16 * network.parts.size()


cdef int raise_bound(PieceRule rule, Piece piece, Propagation network) except -1 nogil:
    """Shake for as long as it closes a fair share of the gap. Return False if no rival is left."""
    cdef int64_t give_up_at = rule.give_up_at - work_left(rule) // 4, gain
    cdef double strength = 1
    cdef Terms before
    network.start(ceiling(piece))
    if not network.tighten(PATIENCE, give_up_at):
        return False
    while strength > 0.1 and rule.graph.clock.work < give_up_at:
        round_off(rule, piece, network)
        before = network.terms
        if not (network.places.empty() or network.shake(strength, SHAKE_SWEEPS, give_up_at)):
            return False
        if not network.tighten(PATIENCE, give_up_at):
            return False
        gain = network.terms.bound - before.bound
        if gain < 0:
            network.terms = before
        if 10 * gain <= network.limit - before.bound:
            strength /= 4
    round_off(rule, piece, network)
    return network.tighten(PATIENCE, give_up_at)


cdef int round_off(PieceRule rule, Piece piece, Propagation network) except -1 nogil:
    cdef vector[char] state
    state.resize(piece.size)
    network.read_state(state)
    rule.survey.start_from(piece, state.data())
    network.limit = ceiling(piece)
    return 0
