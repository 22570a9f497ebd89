"""What every other folder uses: compiler built-ins, memory, system calls and datagrams."""

include "histogram.pyx"
include "datagram.pyx"
