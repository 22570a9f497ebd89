include "tap.pxd"
include "load.pxd"
include "receiver.pxd"
