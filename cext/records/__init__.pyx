"""Our own records, the sink that they are written to, and the event log."""

include "sink.pyx"
include "events.pyx"
