"""Makes GMD datagrams, of a made-up market or of stored ticks."""

include "book.pyx"
include "wire.pyx"
include "market.pyx"
include "encoder.pyx"
