include "window.pxd"
include "density.pxd"
include "losses.pxd"
