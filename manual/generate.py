"""Writes the manual's generated pages from the code: python manual/generate.py"""

import inspect
import re
from collections import Counter, defaultdict
from itertools import groupby
from pathlib import Path

import click

import fpgafeed as ff
from fpgafeed.api.books import Book, Clearing, RestingOrder
from fpgafeed.api.inlet import Inlet
from fpgafeed.catalog.types import LAYOUTS, WIRE_TYPES
from fpgafeed.cli import cli
from fpgafeed.pipeline.settings import Options
from fpgafeed.protocols.gmd.layouts import HEAD
from fpgafeed.records.layout import Layout

FOLDER = Path(__file__).parents[1] / "docs/reference"
NOTICE = "<!-- Written by manual/generate.py. Edit the code instead. -->"
COLUMNS = ["offset", "field", "type", "meaning"]
# Not in `ff`, but taken or returned by what is.
UNEXPORTED = (Options, Inlet, Book, RestingOrder, Clearing)
FIRST = ("scan", "read", "listen", "subscribe", "inlet", "Options", "Source", "Inlet", "Batch", "Flag")
FIRST += ("Books", "Book", "RestingOrder", "Clearing")


def table(heads, rows):
    lines = [heads, ["---"] * len(heads), *rows]
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines).replace(" --- ", "---")


def spans(names):
    return ", ".join(f"`{name}`" for name in names)


def described(name, thing):
    """Its own docstring, with each page that it names as a link."""
    if not thing.__doc__:
        raise ValueError(f"{name} is public, and needs a docstring")
    text = inspect.cleandoc(thing.__doc__).replace(".\n`", ".\n\n`")  # a paragraph to an argument
    return re.sub(r"docs/reference/(\S+\.md)", r"[\1](\1)", text)


def call(name, function):
    """Without annotations, which an editor shows better."""
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return f"{name}{inspect.Signature([each.replace(annotation=each.empty) for each in given])}"


def members(kind):
    """Its methods and properties, with those of a native base, which has no entry of its own."""
    for owner in (kind, *(base for base in kind.__bases__ if base.__module__.startswith("_fpgafeed"))):
        for name, member in vars(owner).items():
            if name.startswith("_"):
                continue
            if isinstance(member, property):
                yield name, member
            elif inspect.isroutine(member):
                yield call(name, getattr(kind, name)), getattr(kind, name)


def api():
    yield "# Python API"
    yield "All is in `fpgafeed`, imported as `ff`. [Records](records.md) gives the units of each field."
    things = {name: getattr(ff, name) for name in ff.__all__} | {kind.__name__: kind for kind in UNEXPORTED}
    for name in dict.fromkeys([*FIRST, *sorted(things, key=lambda name: not name.islower())]):
        thing = things[name]
        yield f"## `{name}`"
        if inspect.isfunction(thing) or thing is ff.Books:
            yield f"```py\nff.{call(name, thing)}\n```"
        yield described(name, thing)
        if thing in (Book, RestingOrder, Clearing):
            yield f"Fields: {spans(thing.__annotations__)}."
        elif thing is ff.Flag:
            yield f"They are {spans(thing.__members__)}; see [sequencing.md](sequencing.md)."
        elif inspect.isclass(thing):
            for label, member in members(thing):
                yield f"**`{label}`**: {described(f'{name}.{label}', member)}"


def flags(context):
    """Each flag of a command as (flag, help), the same wherever it means the same."""
    for option in context.command.params:
        if isinstance(option, click.Option) and not option.hidden:
            usage, text = option.get_help_record(context)
            if option.is_bool_flag and option.default is not True:
                usage = option.opts[0]
            yield re.sub(r"\[(.*)\]", r"\1", usage).replace("|", "/"), " ".join(text.split())


def prose(text):
    """Help as Markdown: without click's marks, and with flags as code."""
    return re.sub(r"(?<!\S)--[a-z-]+", r"`\g<0>`", inspect.cleandoc(text).replace("\b\n", ""))


def flag_table(rows):
    return table(["flag", "meaning"], [(f"`{usage}`", prose(text)) for usage, text in rows])


def commands():
    root = click.Context(cli, info_name="fpgafeed", **cli.context_settings)
    contexts = [click.Context(cli.get_command(root, name), root, name) for name in cli.list_commands(root)]
    uses = Counter(flag for context in contexts for flag in flags(context))
    # One that reads alike but means two things stays with its commands.
    repeated = [flag for flag, count in uses.items() if count > 1]
    meanings = Counter(usage for usage, _ in repeated)
    shared = sorted(flag for flag in repeated if meanings[flag[0]] == 1)
    namesakes = Counter(usage.split()[0] for usage, _ in shared)
    short = {usage: usage if namesakes[usage.split()[0]] > 1 else usage.split()[0] for usage, _ in shared}
    yield "# Commands"
    yield prose(cli.epilog)
    for context in contexts:
        command, name = context.command, context.info_name
        yield f"## `{name}`"
        yield f"```text\n{' '.join(['fpgafeed', name, *command.collect_usage_pieces(context)])}\n```"
        yield prose(command.help)
        if own := [flag for flag in flags(context) if flag not in shared]:
            yield flag_table(own)
        if names := [short[flag[0]] for flag in flags(context) if flag in shared]:
            yield f"[Shared flags](#shared-flags): {spans(names)}."
    yield "## Shared flags"
    yield flag_table(shared)


def type_and_meaning(field):
    kind = field.format.name if isinstance(field.format, Layout) else field.format
    kind += (f"[{field.count}]" if field.count else "") + (f"/{field.scale}" if field.scale > 1 else "")
    return kind, ", ".join(filter(None, [field.doc, field.clock]))


def field_table(layout, fields):
    """Neighbours that differ only in name share a row."""
    rows = []
    for cells, run in groupby(fields, type_and_meaning):
        names = [field.name for field in run]
        rows.append((", ".join(str(layout.offset(name)) for name in names), spans(names), *cells))
    return table(COLUMNS, rows)


def family(names, head=()):
    """The fields that several of these types have alike, and then each type."""
    names_of = defaultdict(list)
    for name in names:
        names_of[LAYOUTS[name]].append(name)
    uses = Counter(field for layout in names_of for field in layout.fields[len(head) :] if field.scale == 1)
    shared = {}
    for field, count in uses.most_common():
        if count >= 2 and isinstance(field.format, str):
            shared.setdefault(field.name, field)
    yield "These fields are shared, and each type gives their offsets:"
    yield table(["field", "type", "meaning"], [(f"`{k}`", *type_and_meaning(v)) for k, v in shared.items()])
    for layout, alike in names_of.items():
        fields = layout.fields[len(head) :]
        common = [field for field in fields if shared.get(field.name) == field]
        places = ", ".join(f"`{field.name}` {layout.offset(field.name)}" for field in common)
        yield f"### {spans(alike)}"
        yield f"{layout.dtype.itemsize} bytes." + (f" Shared: {places}." if common else "")
        yield field_table(layout, [field for field in fields if field not in common])


def records():
    yield "# Records"
    yield (
        "Types are numpy codes, little-endian and packed. Divide a stored value by the number after the "
        "slash: `i8/1000` holds thousandths. Text is padded with NUL. `fpgafeed types NAME` shows any type, "
        "also those of MDL."
    )
    yield "## Types for every source"
    yield from family([name for name in LAYOUTS if name not in WIRE_TYPES])
    yield "## Wire types"
    yield "Each starts with this head, and goes on with the fields of its [GMD message](../internals/gmd.md)."
    yield field_table(Layout("Head", HEAD), HEAD)
    yield from family([name for name in LAYOUTS if name in WIRE_TYPES], HEAD)
    yield "## Levels"
    formats = dict.fromkeys(field.format for layout in LAYOUTS.values() for field in layout.fields)
    rows = [
        (level.offset(field.name), f"`{level.name}.{field.name}`", *type_and_meaning(field))
        for level in formats
        if isinstance(level, Layout)
        for field in level.fields
    ]
    yield table(COLUMNS, rows)


def pages():
    """The text of each generated page, by its path."""
    writers = (api, commands, records)
    return {FOLDER / f"{write.__name__}.md": "\n\n".join([*write(), NOTICE]) + "\n" for write in writers}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text)
