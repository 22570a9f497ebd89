include "checksums.pxd"
include "reassembly.pxd"
include "dissector.pxd"
include "ethernet.pxd"
