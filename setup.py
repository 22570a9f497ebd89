"""Builds each folder cext/NAME as the extension module _fpgafeed.NAME."""

import gc
import multiprocessing
import os
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

NATIVE_PACKAGE = "_fpgafeed"
# These come last, unlike CFLAGS, so they can override -O2 and -g0 for a debug or sanitizer build.
EXTRA_FLAGS = os.environ.get("FPGAFEED_CFLAGS", "").split()
JOBS = min(len(os.sched_getaffinity(0)), 8)
# Any other kind of worker, such as Python 3.14's default, would run this file again.
multiprocessing.set_start_method("fork", force=True)

# Cython and mypy look a package up by its folder's name, so cext/ is linked under that name.
STAGE = Path("build/src")
STAGE.mkdir(parents=True, exist_ok=True)
if not (STAGE / NATIVE_PACKAGE).is_symlink():
    (STAGE / NATIVE_PACKAGE).symlink_to("../../cext")
SOURCES = sorted((STAGE / NATIVE_PACKAGE).glob("*/__init__.pyx"))

extensions = [
    Extension(
        f"{NATIVE_PACKAGE}.{source.parent.name}.__init__",
        [str(source)],
        include_dirs=[numpy.get_include()],
        define_macros=[("_GNU_SOURCE", "1"), ("NPY_NO_DEPRECATED_API", "NPY_1_23_API_VERSION")],
        extra_compile_args=["-O2", "-g0", "-fno-strict-aliasing", "-Wno-unused-function", *EXTRA_FLAGS],
    )
    for source in SOURCES
    if "FPGAFEED_SKIP_COMPILE" not in os.environ
]

gc.set_threshold(200_000)  # Cython spends a third of its time collecting otherwise
extensions = cythonize(
    extensions,
    build_dir="build/c",
    nthreads=JOBS,
    quiet=True,
    cache="CYTHON_CACHE_DIR" in os.environ,
    include_path=[str(STAGE)],
    compiler_directives={
        "language_level": 3,
        "auto_pickle": False,
        "binding": False,  # a third less C to compile; the public classes turn it on
        "boundscheck": False,
        "cdivision": True,
        "wraparound": False,
    },
)
# The largest first, so that no core is left to finish a long job alone.
extensions.sort(key=lambda extension: os.path.getsize(extension.sources[0]), reverse=True)

setup(
    packages=[
        *find_packages(include=["fpgafeed", "fpgafeed.*"]),
        NATIVE_PACKAGE,
        *(f"{NATIVE_PACKAGE}.{source.parent.name}" for source in SOURCES),
    ],
    package_dir={"fpgafeed": "fpgafeed", NATIVE_PACKAGE: "cext"},
    package_data={"": ["*.pyi", "py.typed"], "fpgafeed": ["include/*.h", "include/fpgafeed/*.h"]},
    include_package_data=False,
    ext_modules=extensions,
    options={"build_ext": {"parallel": JOBS}},
)
