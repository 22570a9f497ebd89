"""Imports go one way, as docs/architecture.md draws them, wherever in a file they stand."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from support.shared import ROOT

# Lowest first. A part may import from the layers before its own, but not from a part beside it.
LAYERS = [
    {"errors", "text", "startup"},
    {"records"},
    {"_fpgafeed"},
    {"sources", "sinks"},
    {"pipeline"},
    {"api"},
    {"__init__"},
    {"tools"},
    {"cli"},
    {"__main__"},
]
HEIGHT = {part: height for height, parts in enumerate(LAYERS) for part in parts}
FOLDERS = {"fpgafeed": "fpgafeed", "cext": "_fpgafeed"}
CYTHON_IMPORT = re.compile(r"^ *((?:from +\S+ +)?)c?import +(\([^)]*\)|.*)", re.MULTILINE)


def read_tree():
    return {
        str(path.relative_to(ROOT)): path.read_text()
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".py", ".pyi", ".pyx", ".pxd")
    }


def module_of(file):
    folder, *names = file.rpartition(".")[0].split("/")
    return ".".join([FOLDERS[folder], *names]).removesuffix(".__init__")


def part_of(module):
    package, *names = module.split(".")
    return package if package == "_fpgafeed" else (*names, "__init__")[0]


def imported_names(file, text):
    if file.endswith((".pyx", ".pxd")):
        text = "\n".join(f"{origin}import {names}" for origin, names in CYTHON_IMPORT.findall(text))
    package = module_of(file.rpartition("/")[0] + "/__init__.py")
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{origin}.{alias.name}" for alias in node.names)


def import_graph(tree):
    graph = {module_of(file): set() for file in tree}
    for file, text in tree.items():
        for name in imported_names(file, text):
            while name and name not in graph:
                name = name.rpartition(".")[0]
            graph[module_of(file)] |= {name} - {"", module_of(file)}
    return graph


def faults(graph):
    found = [f"{module} is in no layer" for module in graph if part_of(module) not in HEIGHT]
    for module, imported in graph.items():
        for other in sorted(imported):
            own, used = part_of(module), part_of(other)
            is_below = HEIGHT.get(used, -1) < HEIGHT.get(own, len(LAYERS))
            if not (own == used or is_below):
                found.append(f"{module} imports {other}")
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        found.append(f"cycle: {' <- '.join(error.args[1])}")
    return found


def test_imports_go_one_way():
    assert faults(import_graph(read_tree())) == []


@pytest.mark.parametrize(
    ("file", "text", "fault"),
    [
        ("fpgafeed/records/a.py", "import fpgafeed.sources.b", "records.a imports fpgafeed.sources.b"),
        ("fpgafeed/sinks/a.py", "from fpgafeed.sources import b", "sinks.a imports fpgafeed.sources.b"),
        ("fpgafeed/sinks/a.py", "def f():\n  from ..sources.b import x", "a imports fpgafeed.sources.b"),
        ("fpgafeed/api/a.py", "from fpgafeed import scan", "api.a imports fpgafeed"),
        ("cext/a.pyx", "cdef f():\n  from fpgafeed.sources.b import x", "a imports fpgafeed.sources.b"),
        ("cext/a.pyi", "from fpgafeed.sources.b import X", "a imports fpgafeed.sources.b"),
        ("cext/a.pxd", "from _fpgafeed.b cimport (\n  x,\n)", "cycle"),
        ("fpgafeed/sources/a.py", "from . import c", "cycle"),
        ("fpgafeed/stray.py", "", "stray is in no layer"),
    ],
)
def test_a_wrong_import_is_found(file, text, fault):
    sound = {
        "fpgafeed/__init__.py": "",
        "fpgafeed/sources/a.py": "import _fpgafeed.b",
        "fpgafeed/sources/b.py": "",
        "fpgafeed/sources/c.py": "from fpgafeed.sources.a import x",
        "cext/b.pyx": "from _fpgafeed.a cimport x",
    }
    assert faults(import_graph(sound)) == []
    (found,) = faults(import_graph({**sound, file: text}))
    assert fault in found
