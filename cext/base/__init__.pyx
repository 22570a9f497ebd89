"""What every other folder uses: compiler built-ins, memory, system calls and datagrams.

It cimports no other folder.
"""

import numpy as np

cimport cython
cimport numpy as cnp
from libc.math cimport ceil
from libc.stdint cimport int64_t, uint64_t

cnp.import_array()

include "arrays.pyx"
include "histogram.pyx"
include "datagram.pyx"
include "archive.pyx"
