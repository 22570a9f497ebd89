"""The live loop, over sockets or packet rings."""

include "tap.pyx"
include "receiver.pyx"
include "socket_receiver.pyx"
include "ring_receiver.pyx"
include "spool.pyx"
include "recovery.pyx"
