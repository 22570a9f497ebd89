include "seqno.pxd"
include "renumber.pxd"
