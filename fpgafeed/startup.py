"""What a command must set before numpy loads. A program that imports fpgafeed is left as it is."""

import os
import sys


def _is_our_command() -> bool:
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module
        return sys.orig_argv[-len(sys.argv) :][:1] in (["fpgafeed"], ["-mfpgafeed"])
    return os.path.basename(program) == "fpgafeed"


# OpenBLAS starts a thread for each core, and each spins for a while. No command does linear algebra.
if _is_our_command():
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
