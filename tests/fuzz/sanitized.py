"""A second build of the extension, with coverage counters, AddressSanitizer and UBSan."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
FOLDER = ROOT / "build/fuzz"
HOOK = FOLDER / "mutator_hook.so"

# Packed wire data is loaded from any address on purpose, so alignment is the one check that is off.
FLAGS = (
    "-O1 -gline-tables-only -w -fno-omit-frame-pointer -fsanitize=address,undefined,fuzzer-no-link "
    "-fno-sanitize=alignment -fno-sanitize-recover=all"
)
# No target feeds these, so they are borrowed from the normal build.
UNFUZZED = ("analysis", "receive", "replay", "simulate", "wind")


def link_sources(native):
    """Mirrors cext/ in links, with our own `pages.pxd` and `arena.pyx`, and one more folder, `exact`."""
    found = [ROOT / "cext/__init__.py", *(ROOT / "cext").glob("*/*.p[xy][dx]")]
    sources = {path.relative_to(ROOT / "cext"): path for path in found}
    sources[Path("base/pages.pxd")] = HERE / "pages.pxd"
    sources[Path("book/arena.pyx")] = HERE / "arena.pyx"
    sources[Path("exact/__init__.pyx")] = HERE / "exact.pyx"
    for folder in UNFUZZED:
        del sources[Path(folder, "__init__.pyx")]
        module = Path(folder, "__init__" + sysconfig.get_config_var("EXT_SUFFIX"))
        sources[module] = ROOT / "cext" / module
    for old in [path for path in native.rglob("*") if path.is_symlink()]:
        old.unlink()
    for name, source in sources.items():
        (native / name).parent.mkdir(parents=True, exist_ok=True)
        (native / name).symlink_to(source)


def build():
    if not shutil.which("clang"):
        sys.exit("fuzzing needs clang; on Debian, apt-get install clang llvm")
    link_sources(FOLDER / "cext")
    subprocess.run(["clang", "-shared", "-fPIC", HERE / "mutator_hook.c", "-o", HOOK], check=True)
    compiler = "ccache clang" if shutil.which("ccache") else "clang"
    subprocess.run(
        [sys.executable, ROOT / "setup.py", "--quiet", "build_ext", "--inplace"],
        cwd=FOLDER,
        env=os.environ | {"CC": compiler, "LDSHARED": "clang -shared", "FPGAFEED_CFLAGS": FLAGS},
        check=True,
    )


def environment():
    """For a Python that is to import this build."""
    import atheris

    return os.environ | {
        "PYTHONPATH": os.pathsep.join(map(str, (FOLDER / "build/src", ROOT, HERE.parent))),
        "LD_PRELOAD": f"{atheris.path()}/asan_with_fuzzer.so:{HOOK}",
        # Python frees little at exit, so leaks are left to libFuzzer's limit on memory.
        "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:quarantine_size_mb=32",
        "OPENBLAS_NUM_THREADS": "1",
        "UBSAN_OPTIONS": "print_stacktrace=1",
    }
