include "clusters.pxi"
include "diffusion.pxi"
include "gates.pxi"
