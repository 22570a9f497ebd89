"""The public interface equals its listing, so that it never changes by accident.

After a deliberate addition:  python tests/test_public_interface.py > tests/public_interface.txt
A line that is changed or gone breaks somebody's program.
"""

import dataclasses
import difflib
import inspect
import json
import tempfile
from collections import defaultdict

import click
from click.testing import CliRunner

import fpgafeed as ff
from fpgafeed.catalog.types import LAYOUTS, all_types
from fpgafeed.cli import cli
from fpgafeed.handler.monitoring.kinds import KINDS
from fpgafeed.handler.monitoring.series import HISTOGRAMS, SERIES
from fpgafeed.handler.monitoring.server import ROUTES
from fpgafeed.pipeline.settings import Options, Settings
from fpgafeed.records.layout import Layout
from support.shared import ROOT

LOSSY = str(ROOT / "pcaps/lossy.pcap")
PROTOCOLS = ("__iter__", "__aiter__", "__enter__", "__aenter__", "__len__", "__contains__")


def signature(function):
    arguments = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in arguments]))


def python_names():
    for name in sorted(ff.__all__):
        value = getattr(ff, name)
        if not inspect.isclass(value):
            yield name + signature(value)
        elif issubclass(value, Exception):
            yield f"{name}({value.__base__.__name__})"
        elif value is ff.Flag:
            yield from (f"Flag.{flag.name} = {flag.value}" for flag in value)
        else:
            for member, attribute in inspect.getmembers(value):
                if member in PROTOCOLS:
                    yield f"{name}.{member}"
                elif not member.startswith("_"):
                    yield f"{name}.{member}{signature(attribute) if callable(attribute) else ''}"
    yield from (f"**options: {name}={getattr(Settings, name)!r}" for name in Options.__annotations__)


def returned_values():
    books = ff.Books()
    books.update(ff.read(LOSSY, types=["tick"])["tick"])
    book = books.book("000001.SZ")
    yield f"Books.book: {' '.join(field.name for field in dataclasses.fields(book))}"
    yield f"Books.book, a side: {book.bids.dtype.descr}"
    yield f"Books.queue: {books.queue('000001.SZ', 'B', 0).dtype.descr}"
    yield f"Books.auction: {' '.join(books.auction('000001.SZ')._fields)}"
    yield f"datagrams: {' '.join(next(ff.datagrams(LOSSY))._fields)}"


def commands():
    for name in cli.list_commands(None):
        command = cli.get_command(None, name)
        context = click.Context(command)
        yield " ".join([name, *command.collect_usage_pieces(context)[1:]])
        for option in sorted(command.params, key=lambda option: option.opts):
            if isinstance(option, click.Option):
                has_default = isinstance(option.default, int | float | str) and option.default is not False
                yield " ".join(
                    [name, "/".join(option.opts + option.secondary_opts)]
                    + [option.make_metavar(context)] * (not option.is_flag)
                    + ["..."] * option.multiple
                    + [f"= {option.default}"] * has_default
                )


def key_paths(value, path):
    """Each object's keys, less those that are data, such as a symbol or a type."""
    if isinstance(value, list) and value:
        yield from key_paths(value[0], f"{path}[]")
    elif isinstance(value, dict) and value:
        if not all(key.isidentifier() or key == "p99.9" for key in value):
            yield from key_paths(next(iter(value.values())), f"{path}.*")
            return
        yield f"{path}: {' '.join(sorted(value))}"
        for key in sorted(value):
            yield from key_paths(value[key], f"{path}.{key}")


def json_keys():
    with ff.scan(LOSSY) as source:
        list(source)
        yield from key_paths(source.stats(), "stats()")
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            ["convert", LOSSY, f"{folder}/out"],
            ["inspect", LOSSY],
            ["simulate", f"{folder}/day.pcap", "--ticks", "10"],
            ["types", "tick"],
            ["verify", LOSSY],
        ):
            report = json.loads(CliRunner().invoke(cli, [*command, "--json"], catch_exceptions=False).stdout)
            yield from key_paths(report | {"stats": None} if "stats" in report else report, command[0])


def monitoring():
    yield from (f"GET {route}" for route in ROUTES)
    yield from (f"fpgafeed_{name}{{{labels}}}" for name, labels, *_ in SERIES)
    yield from (f"fpgafeed_{name}" for name, _ in HISTOGRAMS.values())
    yield from (f"alarm {name} {kind.severity}" for name, kind in KINDS.items())


def fields(layout):
    def described(field):
        form = f"({fields(field.format)})" if isinstance(field.format, Layout) else field.format
        return (
            f"{field.name}:{form}"
            + f"[{field.count}]" * bool(field.count)
            + f"/1e{len(str(field.scale)) - 1}" * (field.scale > 1)
            + "?" * field.nullable
        )

    assert all(str(field.scale).rstrip("0") == "1" for field in layout.fields)
    return " ".join(map(described, layout.fields))


def layouts():
    names_of = defaultdict(list)
    for name in all_types():
        names_of[f"{LAYOUTS[name].dtype.itemsize} bytes: {fields(LAYOUTS[name])}"].append(name)
    return (f"{' '.join(names)}, {layout}" for layout, names in names_of.items())


SECTIONS = {
    "Python": python_names,
    "What Python returns": returned_values,
    "Commands. The flags of run are also the config file's keys": commands,
    "JSON keys": json_keys,
    "Routes, series and alarms": monitoring,
    "Records, packed in order: name:type[count]/scale, and ? if it may be null": layouts,
}


def listing():
    yield "# The public interface. See the top of test_public_interface.py."
    for title, lines in SECTIONS.items():
        yield from ("", f"# {title}", *lines())


def test_the_interface_is_as_listed():
    listed = (ROOT / "tests/public_interface.txt").read_text().splitlines()
    changes = "\n".join(difflib.unified_diff(listed, list(listing()), "listed", "now", n=0, lineterm=""))
    assert not changes, f"{__doc__}\n{changes}"


if __name__ == "__main__":
    print(*listing(), sep="\n")
