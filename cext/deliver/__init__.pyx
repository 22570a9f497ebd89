"""Records on their way out: to the caller, over shared memory, and over ZeroMQ."""

include "collector.pyx"
include "stream.pyx"
include "link.pyx"
include "shared_ring.pyx"
include "libzmq.pyx"
include "publisher.pyx"
include "subscriber.pyx"
