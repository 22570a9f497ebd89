include "rows.pxd"
include "table.pxd"
