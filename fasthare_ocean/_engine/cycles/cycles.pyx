include "packing.pxi"
include "finder.pxi"
include "cycles.pxi"
