include "marks.pxd"
