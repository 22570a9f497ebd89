"""Runs one target under libFuzzer, in the sanitizer build: NAME CORPUS [libFuzzer's arguments]."""

import gc
import os
import sys
import warnings
from contextlib import suppress
from pathlib import Path
from types import FunctionType

import atheris

from fpgafeed import FeedError, FeedWarning
from fuzz.mutation import mutate
from fuzz.targets import TARGETS

# The parsers that are written in Python guide the search too.
GUIDING = ("fpgafeed.formats.capture.", "fpgafeed.files.captures", "fpgafeed.network.feeds")


def run(data):
    with suppress(FeedError):
        function(data)


def abort(unraisable):
    """Native code that cannot raise only prints its exception, and that is a finding too."""
    sys.__unraisablehook__(unraisable)
    os.abort()


if len(sys.argv) == 1:
    print(*TARGETS)
    sys.exit()
function, first_inputs = TARGETS[sys.argv[1]]
if (corpus := Path(sys.argv[2])).is_dir():
    for number, seed in enumerate(first_inputs()):
        (corpus / f"seed-{number}").write_bytes(seed)
for found in gc.get_objects():
    if type(found) is FunctionType and (found.__module__ or "").startswith(GUIDING):
        atheris.instrument_func(found)
warnings.simplefilter("ignore", FeedWarning)
sys.unraisablehook = abort
atheris.Setup(sys.argv[1:], run, custom_mutator=mutate)
atheris.Fuzz()
