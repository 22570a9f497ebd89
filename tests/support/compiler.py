"""Compiling against fpgafeed.h, with warnings as errors."""

import subprocess

import fpgafeed as ff

LANGUAGES = {"c99": ["cc", "-xc", "-std=c99"], "c++17": ["c++", "-xc++", "-std=c++17"]}
STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Wconversion", "-Werror"]


def compiled(language, program, *arguments):
    """Returns `program`, made from the sources and flags in `arguments`."""
    command = [*LANGUAGES[language], *STRICT, f"-I{ff.get_include()}", *arguments, "-o", program]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[:3000]
    return program
