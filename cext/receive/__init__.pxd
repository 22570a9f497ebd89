include "tap.pxd"
include "receiver.pxd"
include "delivery.pxd"
include "packet_ring.pxd"
