include "choices.pxi"
include "propagation.pxi"
include "linear_bound.pxi"
include "branching.pxi"
