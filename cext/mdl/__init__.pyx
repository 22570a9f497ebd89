# distutils: extra_compile_args = -finline-limit=1200 -fpeel-loops
"""Datayes' protocol, from a byte stream to `tick` and `depth`."""

include "forms.pyx"
include "decoder.pyx"
include "inflow.pyx"
include "cutting.pyx"
