include "clique_cover.pxd"
include "groups.pxd"
