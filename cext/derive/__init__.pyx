"""Hands `tick` and `depth` to the stages, and makes bars and flows of them."""

include "stages.pyx"
include "periods.pyx"
include "bars.pyx"
include "flows.pyx"
include "price_volumes.pyx"
