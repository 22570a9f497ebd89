# distutils: extra_compile_args = -finline-limit=1200
"""Order books."""

include "bookkeeper.pyx"
include "view.pyx"
