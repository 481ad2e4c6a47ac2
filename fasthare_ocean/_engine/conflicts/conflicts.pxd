include "groups.pxd"
