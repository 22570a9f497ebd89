"""Imports go one way, as docs/internals/architecture.md draws them, wherever in a file they stand."""

import ast
import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from support.shared import ROOT

# Lowest first. A part may import from the layers before its own, but not from a part beside it.
# A module belongs to the part with the longest name that it starts with.
PYTHON_BELOW = [
    "errors text startup version",
    "records network.line",
    "market",
    "protocols.gmd.layouts formats.wind.layouts",
    "protocols.gmd.depth_map",
    "protocols.mdl.layouts",
    "catalog",
]
NATIVE = [
    *("base", "records", "market", "sequence", "derive", "book", "pipeline", "gapfill"),
    *("deliver", "capture inlet", "receive", "gmd mdl wind", "simulate", "replay", "analysis"),
]
PYTHON_ABOVE = [
    "files network tables",
    "pipeline",
    "formats.interface formats.tables protocols.interface",
    "formats.capture formats.csv formats.parquet formats.wind protocols.gmd protocols.mdl transports",
    "formats.frames protocols.mdl.server",
    "live",
    "api",
    "__init__",
    "handler",
    "tools",
    "cli",
    "__main__",
]
LAYERS = [
    [f"{package}.{name}" for name in layer.split()]
    for package, layers in (("fpgafeed", PYTHON_BELOW), ("_fpgafeed", NATIVE), ("fpgafeed", PYTHON_ABOVE))
    for layer in layers
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
BARE_FOLDERS = {"_fpgafeed", "fpgafeed.formats", "fpgafeed.protocols"}  # their `__init__` imports nothing

PACKAGES = {"fpgafeed": "fpgafeed", "cext": "_fpgafeed"}
MOST_MODULES = 25
CYTHON_IMPORT = re.compile(r"^ *((?:from +\S+ +)?)c?import +(\([^)]*\)|.*)", re.MULTILINE)
INCLUDE = re.compile(r'^include "(.*)"', re.MULTILINE)


def read_tree(*folders):
    return {
        str(path.relative_to(ROOT)): path.read_text()
        for folder in folders
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".pyi", ".pyx", ".pxd")
    }


def module_of(file):
    """The files of a native folder are one module."""
    folder, *names = file.rpartition(".")[0].split("/")
    return ".".join([PACKAGES[folder], *(names[:1] if folder == "cext" else names)]).removesuffix(".__init__")


def part_of(module):
    if module == "fpgafeed":
        return "fpgafeed.__init__"
    return max((part for part in HEIGHT if f"{module}.".startswith(f"{part}.")), key=len, default=None)


def imports_in(file, text):
    """Each module that is named, with each name that is taken from it."""
    if file.endswith((".pyx", ".pxd")):
        text = "\n".join(f"{origin}import {names}" for origin, names in CYTHON_IMPORT.findall(text))
    package = module_of(file.rpartition("/")[0] + "/__init__.py")
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from ((alias.name, "") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((origin, alias.name) for alias in node.names)


def wrong_imports(tree):
    graph = {module_of(file): set() for file in tree}
    found = {f"{module} is in no layer" for module in graph.keys() - BARE_FOLDERS if not part_of(module)}
    for file, text in tree.items():
        module = module_of(file)
        for origin, name in imports_in(file, text):
            if origin.startswith("_fpgafeed.") and origin.count(".") > 1:
                found.add(f"{file} reaches {origin} past its folder")
            other = f"{origin}.{name}"
            while other and other not in graph:
                other = other.rpartition(".")[0]
            if other in ("", module):
                continue
            own, used = part_of(module), part_of(other)
            if (own and own == used) or HEIGHT.get(used, -1) < HEIGHT.get(own, -1):
                graph[module].add(other)
            else:
                found.add(f"{module} imports {other}")
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        found.add(f"cycle: {' <- '.join(error.args[1])}")
    return found


def wrong_includes(tree):
    """Each native file is included once, by its folder's `__init__` of the same kind."""
    native = {file for file in tree if file.endswith((".pyx", ".pxd"))}
    included = Counter((file, name) for file in native for name in INCLUDE.findall(tree[file]))
    expected = Counter(
        (f"{folder}/__init__{name[-4:]}", name)
        for folder, _, name in (file.rpartition("/") for file in native)
        if not name.startswith("__init__.")
    )
    lacking = {f"{file} does not include {name}" for file, name in expected - included}
    return lacking | {f"{file} should not include {name}" for file, name in included - expected}


def crowded_folders(tree):
    """A `.pyx` and its `.pxd` are one module."""
    modules = {file.rpartition(".")[0] for file in tree if "/__init__." not in file}
    counts = Counter(module.rpartition("/")[0] for module in modules)
    return {folder: count for folder, count in counts.items() if count > MOST_MODULES}


def test_imports_go_one_way():
    assert wrong_imports(read_tree(*PACKAGES)) == set()


def test_each_native_file_is_included_by_its_folder():
    assert wrong_includes(read_tree("cext")) == set()


def test_no_folder_is_crowded():
    assert crowded_folders(read_tree(*PACKAGES, "tests")) == {}


SOUND = {
    "fpgafeed/__init__.py": "",
    "fpgafeed/files/a.py": "import _fpgafeed.book",
    "fpgafeed/files/b.py": "",
    "fpgafeed/files/c.py": "from fpgafeed.files.a import x",
    "fpgafeed/formats/wind/a.py": "from fpgafeed.files import b",
    "cext/base/__init__.pxd": 'include "a.pxd"',
    "cext/base/a.pxd": "",
    "cext/book/__init__.pyx": "from _fpgafeed.base cimport x",
    "cext/gmd/__init__.pyx": "",
}


@pytest.mark.parametrize(
    ("file", "text", "complaint"),
    [
        ("fpgafeed/records/a.py", "import fpgafeed.files.b", "records.a imports fpgafeed.files.b"),
        ("fpgafeed/network/a.py", "from fpgafeed.files import b", "network.a imports fpgafeed.files.b"),
        ("fpgafeed/network/a.py", "def f():\n  from ..files.b import x", "a imports fpgafeed.files.b"),
        ("fpgafeed/formats/csv.py", "from .wind import a", "csv imports fpgafeed.formats.wind.a"),
        ("fpgafeed/formats/__init__.py", "from .wind import a", "formats imports fpgafeed.formats.wind.a"),
        ("fpgafeed/protocols/mdl/layouts/a.py", "import _fpgafeed.base", "a imports _fpgafeed.base"),
        ("fpgafeed/api/a.py", "from fpgafeed import scan", "api.a imports fpgafeed"),
        ("cext/base/a.pyx", "cdef f():\n  from fpgafeed.files.b import x", "base imports fpgafeed.files.b"),
        ("cext/base/__init__.pyi", "from fpgafeed.files.b import X", "base imports fpgafeed.files.b"),
        ("cext/base/a.pxd", "from _fpgafeed.book cimport (\n  x,\n)", "base imports _fpgafeed.book"),
        ("cext/mdl/a.pxd", "cimport _fpgafeed.gmd as gmd", "mdl imports _fpgafeed.gmd"),
        ("cext/book/a.pxd", "from _fpgafeed.base.a cimport x", "reaches _fpgafeed.base.a past its folder"),
        ("fpgafeed/files/a.py", "from . import c", "cycle"),
        ("fpgafeed/stray.py", "", "stray is in no layer"),
        ("cext/stray/a.pyx", "", "stray is in no layer"),
    ],
)
def test_a_wrong_import_is_found(file, text, complaint):
    assert wrong_imports(SOUND) == set()
    (found,) = wrong_imports({**SOUND, file: text})
    assert complaint in found


@pytest.mark.parametrize(
    ("file", "text", "complaint"),
    [
        ("cext/base/b.pxd", "", "cext/base/__init__.pxd does not include b.pxd"),
        ("cext/book/__init__.pyx", 'include "../base/a.pxd"', "should not include ../base/a.pxd"),
        ("cext/base/__init__.pxd", 'include "a.pxd"\ninclude "a.pxd"', "should not include a.pxd"),
    ],
)
def test_a_wrong_include_is_found(file, text, complaint):
    assert wrong_includes(SOUND) == set()
    (found,) = wrong_includes({**SOUND, file: text})
    assert complaint in found


def test_a_crowded_folder_is_found():
    full = {f"cext/a/m{n}.{kind}": "" for n in range(MOST_MODULES) for kind in ("pyx", "pxd")}
    assert crowded_folders(full) == {}
    assert crowded_folders({**full, "cext/a/more.pxd": ""}) == {"cext/a": MOST_MODULES + 1}
