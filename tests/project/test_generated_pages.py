"""The pages that manual/generate.py writes are current and complete, and so is the index."""

import runpy

import click
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.cli import cli
from support.manual.pages import PAGES, links
from support.shared import ROOT

GENERATOR = runpy.run_path(str(ROOT / "manual/generate.py"))


def sections(page, mark):
    """The text under each heading of one level, by each name in the heading."""
    parts = (ROOT / "docs/reference" / page).read_text().split(f"\n{mark} ")[1:]
    return {name.strip("`"): part for part in parts for name in part.partition("\n")[0].split(", ")}


def test_the_pages_are_current():
    for path, text in GENERATOR["pages"]().items():
        assert path.read_text() == text, "run python manual/generate.py"


def test_every_public_name_is_there():
    assert set(ff.__all__) <= set(sections("api.md", "##"))


@pytest.mark.parametrize(("thing", "name"), [(ff.read, "read"), (ff.Books.queue, "Books.queue")])
def test_a_public_name_needs_a_docstring(monkeypatch, thing, name):
    monkeypatch.setattr(thing, "__doc__", None)
    with pytest.raises(ValueError, match=f"{name}.* needs a docstring"):
        GENERATOR["pages"]()


def test_every_flag_is_under_its_command():
    found = sections("commands.md", "##")
    for name in cli.list_commands(None):
        for option in cli.get_command(None, name).params:
            assert not isinstance(option, click.Option) or f"`{option.opts[0]}" in found[name]


def test_every_field_is_under_its_type():
    found = sections("records.md", "###")
    for name, layout in LAYOUTS.items():
        for field in layout.fields:
            is_in_the_head = "." in name and layout.offset(field.name) < 24
            assert is_in_the_head or f"`{field.name}`" in found[name]


def test_the_index_links_every_page():
    """The site's navigation takes its order from these links."""
    pages = {page.removeprefix("docs/") for page in PAGES if page.startswith("docs/")}
    assert pages - set(links("docs/index.md")) == {"index.md"}
