include "../algorithms/elimination_tree.pxd"
include "../algorithms/tables.pxd"
