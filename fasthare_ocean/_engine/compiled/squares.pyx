"""The rule that recovers linear constraints."""

include "../structure/remainder.pxi"
include "../structure/constraints.pxi"
include "../structure/program.pxi"
include "../algorithms/tangents.pxi"
include "../algorithms/range_search.pxi"
include "../heuristics/square_moves.pxi"
include "../rules/squares.pxi"
