"""The public interface is as listed, and the listing only grows: no line of it is ever changed or removed.

What is added to a listed line gets a line of its own, such as `tick, appended: index:i8`. To add the lines:

    PYTHONPATH=tests python tests/project/test_public_interface.py > new && mv new tests/public_interface.txt
"""

import dataclasses
import inspect
import json
import re
import tempfile
from collections import defaultdict
from itertools import accumulate, takewhile

import click
import pytest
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
    # Packed, so that the order and the types fix every offset.
    sizes = [field.dtype.itemsize for field in layout.fields]
    assert [*map(layout.offset, layout.dtype.names), layout.dtype.itemsize] == [0, *accumulate(sizes)]
    return " ".join(map(described, layout.fields))


def layouts():
    return (f"{name}, {LAYOUTS[name].dtype.itemsize} bytes: {fields(LAYOUTS[name])}" for name in all_types())


def present_lines():
    for section in (python_names, returned_values, commands, json_keys, monitoring, layouts):
        yield from section()


def parse(line):
    """What a line is about, and the parts of it that may grow: arguments, fields, keys or choices."""
    if found := re.fullmatch(r"([\w.]+)\((.*)\)", line):
        return [f"{found[1]}()"], found[2].split(", ")
    if found := re.fullmatch(r"(.+), (?:also|appended): (.*)", line):
        return [found[1]], found[2].split(" ")
    if found := re.fullmatch(r"(.+), \d+ bytes: (.*)", line):
        return found[1].split(" "), found[2].split(" ")
    if found := re.fullmatch(r"([^*]\S*): (\w.*)", line):
        return [f"{found[1]}{{}}"], found[2].split(" ")
    if found := re.fullmatch(r"(\w+ --\S+) \[(\S+)\](.*)", line):
        return [found[1] + found[3]], found[2].split("|")
    return [line], []


def positional(subject, parts):
    """The parts that a program may reach by their place. JSON keys, keywords and choices have none."""
    if " --" in subject or (subject.endswith("{}") and not subject.startswith(("Books.", "datagrams"))):
        return []
    return list(takewhile(lambda part: not part.startswith("*"), parts))


def grown(listed, present):
    """The listed lines, and among them a line for all that is new. Raises if a listed one no longer holds."""
    promised, last_line = defaultdict(list), {}
    for number, line in enumerate(listed):
        if line and not line.startswith("#"):
            subjects, parts = parse(line)
            for subject in subjects:
                promised[subject] += parts
                last_line[subject] = number
    added, broken, place = defaultdict(list), [], len(listed) - 1
    for line in present:
        (subject,), parts = parse(line)
        if subject not in promised:
            added[place].append(line)
            continue
        known, place = promised.pop(subject), last_line[subject]
        new, fixed = [part for part in parts if part not in known], positional(subject, known)
        is_required = subject.endswith("()") and any(part.isidentifier() for part in new)
        if is_required or set(known) - set(parts) or parts[: len(fixed)] != fixed:
            broken.append(f"listed: {subject} {' '.join(known)}\n   now: {line}")
        elif new:
            added[place].append(f"{subject}, {'appended' if ' bytes: ' in line else 'also'}: {' '.join(new)}")
    broken += [f"  gone: {subject}" for subject in promised]
    assert not broken, "\n".join(["This breaks somebody's program:", *broken])
    return [each for number, line in enumerate(listed) for each in (line, *added[number])]


def listed_lines():
    return (ROOT / "tests/public_interface.txt").read_text().splitlines()


def test_the_interface_is_as_listed():
    listed = listed_lines()
    unlisted = [line for line in grown(listed, present_lines()) if line not in listed]
    assert not unlisted, "\n".join([__doc__, *unlisted])


@pytest.mark.parametrize(
    ("listed", "now", "added"),
    [
        ("f(a, *, b=1, **rest)", "f(a, *, c=2, b=1, **rest)", "f(), also: c=2"),
        ("t, 8 bytes: a:i8", "t, 12 bytes: a:i8 b:u4", "t, appended: b:u4"),
        ("stats(): a c", "stats(): a b c", "stats(){}, also: b"),
        ("run --as [a|b] = a", "run --as [a|c|b] = a", "run --as = a, also: c"),
    ],
)
def test_an_addition_gets_a_line_of_its_own(listed, now, added):
    assert grown([listed], [now]) == grown([listed, added], [now]) == [listed, added]
    with pytest.raises(AssertionError, match="breaks"):
        grown([listed, added], [listed])


@pytest.mark.parametrize(
    ("listed", "now"),
    [
        ("f(a, b=1)", "f(a, b=2)"),
        ("f(a, b=1)", "f(a, *, b=1)"),
        ("f(a, b=1)", "f(a, c=1, b=1)"),
        ("f(a)", "f(a, *, b)"),
        ("f(a)", "g(a)"),
        ("t, 12 bytes: a:i8 b:u4", "t, 12 bytes: b:u4 a:i8"),
        ("t, 8 bytes: a:i8", "t, 8 bytes: a:u8"),
        ("t, 8 bytes: a:i8", "t, 12 bytes: b:u4 a:i8"),
        ("Books.auction: a b", "Books.auction: a c b"),
        ("stats(): a b", "stats(): a"),
        ("run --as [a|b] = a", "run --as [a|b] = b"),
    ],
)
def test_a_change_or_a_removal_is_refused(listed, now):
    with pytest.raises(AssertionError, match="breaks"):
        grown([listed], [now])


if __name__ == "__main__":
    print(*grown(listed_lines(), present_lines()), sep="\n")
