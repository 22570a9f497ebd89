include "stages.pxd"
include "exchange_clock.pxd"
include "periods.pxd"
