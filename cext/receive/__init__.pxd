include "tap.pxd"
include "receiver.pxd"
