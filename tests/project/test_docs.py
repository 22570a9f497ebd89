"""The README and the manual: their examples work, and their links lead somewhere.

Every `python`, `toml` and `sh` block is found here, and followed in the order of its page, in an empty folder
and a network namespace that has eth1 (10.0.0.5) and eth2. `fpgafeed`, `export`, and the programs in READY and
HELPERS of support/manual/reader.py are run; other programs are not. A server stays up until the page ends or
starts another of its kind. Python has `ff` already imported, and a `toml` block is a handler's fpgafeed.toml.
The files that an example may name are in support/manual/samples.py. A command must exit with 0, unless its
comment says "exits with 1".

Comments on the lines above a block, which a reader does not see, change that:

    <!-- needs: nats-server -js -->       run this first, as if the page had it; there may be several
    <!-- parse only: it takes a minute -->       do not run the block; its syntax and flags are still checked
    <!-- stop: fpgafeed run -->       stop this server first, as the text tells the reader to
    <!-- output of: the above -->       this is what the last example prints, where `...` stands for any text
    <!-- output of: fpgafeed run -->       the same, for the last command that begins so

The README and the guide get no samples and no `ff`, and the guide's pages are followed in one folder. There,
a block that begins with a file's name in a comment is saved, and `python`, `cc` and `./PROGRAM` are run too.
"""

import ast
import contextlib
import inspect
import itertools
import subprocess
import tempfile

import click
import pytest

import fpgafeed as ff
from fpgafeed.cli import cli
from support.manual.pages import GUIDE, PAGES, Example, anchors, code_spans, examples, links
from support.manual.reader import Newcomer, Reader, parse
from support.shared import ROOT

CARDS = """
link add eth1 type veth peer name eth2
address add 10.0.0.5/24 dev eth1
address add 10.0.1.5/24 dev eth2
link set eth1 up
link set eth2 up
"""
COMMANDS = {name: cli.get_command(None, name) for name in cli.list_commands(None)}


def flags_of(*commands):
    options = [option for command in commands for option in command.get_params(click.Context(command))]
    return {flag for option in options for flag in (*option.opts, *option.secondary_opts)}


def follow(reader, pages):
    subprocess.run(["ip", "-batch", "-"], input=CARDS, text=True, check=True)
    # Not in tmp_path, which can be too long for a socket's name.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for page in pages:
            reader.follow(examples(page))


@pytest.mark.netns
@pytest.mark.parametrize(
    "page", [page for page in PAGES if page not in GUIDE and any(example.runs for example in examples(page))]
)
def test_a_pages_examples_run(page, tmp_path):
    reader = Newcomer if page.startswith(("README.md", "docs/guide/")) else Reader
    follow(reader(logs=tmp_path), [page])


@pytest.mark.netns
def test_the_guide_can_be_followed_word_for_word(tmp_path):
    follow(Newcomer(logs=tmp_path), GUIDE)


def test_output_that_a_page_shows_wrongly_is_caught(tmp_path):
    code = Example("page:1", "python", "print('one two three')", True)
    Newcomer(tmp_path).follow([code, Example("page:2", "output", "one ... three\n", True, "the above")])
    with pytest.raises(AssertionError, match="page:2 shows"):
        Newcomer(tmp_path).follow([code, Example("page:2", "output", "one ... four\n", True, "the above")])


def test_each_page_of_the_guide_shows_output_and_links_to_the_next():
    for page in GUIDE:
        assert any(example.language == "output" for example in examples(page)), page
    for page, following in itertools.pairwise(GUIDE):
        assert following.removeprefix("docs/guide/") in links(page)


def test_the_pages_are_read():
    """The tests of each page would pass if nothing were found on it."""
    assert {"README.md", "docs/reference/books.md", "pcaps/README.md"} <= set(PAGES)
    assert {example.language for example in examples("README.md")} == {"sh", "python", "output"}
    assert "run --types book,tick" in code_spans("docs/reference/books.md")


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_examples_parse(page):
    for example in examples(page):
        if example.language == "sh" and example.words[0] == "fpgafeed":
            parse([word for word in example.words if word != "&"])
        elif example.language == "python":
            for node in ast.walk(ast.parse(example.text, example.place)):
                if isinstance(node, ast.Call) and ast.unparse(node.func).count(".") == 1:
                    module, name = ast.unparse(node.func).split(".")
                    if module == "ff" and inspect.isfunction(function := getattr(ff, name)):
                        inspect.signature(function).bind(*node.args, **{k.arg: k for k in node.keywords})


@pytest.mark.parametrize("page", PAGES)
def test_the_flags_in_a_pages_text_exist(page):
    for span in code_spans(page):
        first, *rest = span.removeprefix("fpgafeed ").split()
        if first in COMMANDS or first.startswith("--"):
            known = flags_of(COMMANDS[first]) if first in COMMANDS else flags_of(*COMMANDS.values())
            assert {word for word in (first, *rest) if word.startswith("--")} <= known, span


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_links_lead_somewhere(page):
    for link in links(page):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            target = (ROOT / page).parent / path if path else ROOT / page
            assert target.exists(), link
            assert not anchor or anchor in anchors(target), link


def test_the_readme_links_the_index_and_the_index_every_page():
    assert "docs/index.md" in links("README.md")
    linked = {f"docs/{link.partition('#')[0]}" for link in links("docs/index.md")}
    assert {page for page in PAGES if page.startswith("docs/")} - linked == {"docs/index.md"}
