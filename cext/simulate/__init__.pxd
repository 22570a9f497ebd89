include "book.pxd"
include "wire.pxd"
