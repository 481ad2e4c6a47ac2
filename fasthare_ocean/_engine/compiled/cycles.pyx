"""The rules for sparse components."""

include "../algorithms/cycle_packing.pxi"
include "../algorithms/cycle_finder.pxi"
include "../rules/cycles.pxi"
include "../algorithms/elimination_order.pxi"
include "../algorithms/buckets.pxi"
include "../rules/elimination.pxi"
