"""Every class, and every function that another module uses, says what it is for."""

import ast

import pytest

from support.shared import ROOT


def names_used(tree):
    """In full: what a module imports, and the attributes that it takes from that."""
    imported = {
        alias.asname or alias.name: f"{node.module}.{alias.name}"
        for node in ast.walk(tree)
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
    }
    yield from imported.values()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and node.value.id in imported:
            yield f"{imported[node.value.id]}.{node.attr}"


def undescribed(sources):
    trees = {module: ast.parse(text) for module, text in sources.items()}
    used = {name for tree in trees.values() for name in names_used(tree)}
    for module, tree in trees.items():
        classes = [node for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
        functions = [node for node in tree.body if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)]
        for node in classes + [node for node in functions if f"{module}.{node.name}" in used]:
            if not ast.get_docstring(node):
                yield f"{module}.{node.name}"


def test_what_others_use_is_described():
    sources = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text()
        for path in (ROOT / "fpgafeed").rglob("*.py")
    }
    assert "fpgafeed.api.scan" in sources
    assert list(undescribed(sources)) == []


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("", []),
        ("from p.a import described", []),
        ("from p.a import bare", ["p.a.bare"]),
        ("def f():\n  from p import a as other\n  other.bare()", ["p.a.bare"]),
        ("class _Private: ...", ["p.b._Private"]),
    ],
)
def test_a_missing_description_is_found(text, found):
    sources = {"p.a": 'def bare(): ...\ndef described():\n  "Says why."', "p.b": text}
    assert list(undescribed(sources)) == found
