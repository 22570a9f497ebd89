"""Wind's CSV rows as `tick` and `depth`."""

include "table.pyx"
include "merge.pyx"
