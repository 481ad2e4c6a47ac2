include "window.pxi"
include "enumeration.pxi"
include "windows.pxi"
