"""Reads a TOML file into the values of a command's flags. The keys come from the flags, so none is missed."""

import codecs
import os
import re
import shlex
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.live.protocols import check_name, parse_live_feed

VERSION = 1
LARGEST_BYTES = 2**20
LONGEST_VALUE = 2**17
MOST_MARKS = 2_000  # parsing takes the square of a key's depth
MOST_ITEMS = 100_000
LONGEST_WORD = 1_000
NOT_KEYS = ("config", "check")

_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
# A web page and a Chinese keyboard give spaces that look like TOML's, and are not.
_SPACING = re.compile(f"{_TEXT_OR_COMMENT.pattern}|(?P<space>[\xa0\u3000])", re.DOTALL)
_RELATIVE_IPC = re.compile(r"ipc://([^/@].*)")


def options_by_key(command: click.Command) -> dict[str, click.Option]:
    """A key is its flag with underscores. That of a switch called `--no-x` is `x`."""
    return {
        _flag(option).removeprefix("--no-").removeprefix("--").replace("-", "_"): option
        for option in command.params
        if isinstance(option, click.Option) and option.name not in NOT_KEYS
    }


def read_config(path: str, command: click.Command) -> dict[str, tuple[str, Any]]:
    """For each parameter that the file sets, the key that sets it and its value."""
    table, options = _parse(path), options_by_key(command)
    with naming(path, "version"):
        _check_version(table.pop("version", VERSION))
    named_feeds = list(_named_feeds(path, table.pop("feeds", {}), options))
    context, values = click.Context(command), {}
    for key, value in table.items():
        if key not in options:
            error = unknown_name("key", key, [*options, "feeds", "version"])
            if isinstance(value, dict):
                error = FeedError(
                    f"unknown table [{key}]; [feeds] is the only one, and other keys go above it"
                )
            raise FeedError(f"{path}: {error}")
        with naming(path, key):
            value = _as_typed(value, options[key], Path(path).absolute().parent)
            values[str(options[key].name)] = key, options[key].process_value(context, value)
    if named_feeds:
        key, listed = values.get("feeds", ("", ()))
        values["feeds"] = f"{key} and [feeds]" if key else "[feeds]", (*listed, *named_feeds)
    return values


@contextmanager
def naming(path: str, key: str) -> Iterator[None]:
    try:
        yield
    except (FeedError, click.BadParameter) as error:
        raise FeedError(f"{path}: {key}: {_without_secrets(str(error))}") from None


def _without_secrets(text: str) -> str:
    """A webhook's URL may hold a token, and so may an MDL feed's, by mistake."""
    return re.sub(
        r"(https?://|mdl://)\S+",
        lambda url: f"{url[1]}..." if re.search(r"https?://|[@?]", url[0]) else url[0],
        text,
    )


def _flag(option: click.Option) -> str:
    return max(option.opts, key=len)


def _parse(path: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            data = file.read(LARGEST_BYTES + 1)
    except OSError as error:
        raise FeedError(f"cannot read the config file {path!r}: {error.strerror}; check the path") from None
    if len(data) > LARGEST_BYTES:
        raise FeedError(f"{path} is over 1 MiB, so it is no config file; check the path")
    text = re.sub(r"\r+\n?", "\n", _decode(data)).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise FeedError(f"{path} is not UTF-8 text; save it as UTF-8")
    _check_size(path, text)
    text = _SPACING.sub(lambda found: " " if found["space"] else found[0], text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place, lines = re.search(r"at line (\d+)", str(error)), text.split("\n")
        line = (lines[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]).strip()
        line = re.sub(r"(https?://|mdl://|token\b).*", r"\1...", line)  # these may be secrets
        raise FeedError(
            f"{path}: {error}: {_without_secrets(line)[:100]!r}; write TOML: each key once, as key = value, "
            'with text in straight "quotes", lists in [brackets], and true or false in lower case'
        ) from None


def _check_size(path: str, text: str) -> None:
    """Refuse what would keep the parser for long, by counting what lies outside quotes and comments."""
    bare, quoted = _TEXT_OR_COMMENT.subn(" ", text)
    if sum(map(bare.count, "=.[{")) > MOST_MARKS:
        fault = f"over {MOST_MARKS:,} keys, dots and brackets; write TOML: each key once, as key = value"
    elif max(quoted, bare.count(",")) > MOST_ITEMS:
        fault = f"over {MOST_ITEMS:,} values; give fewer"
    elif max(map(len, re.findall(r"\w+", bare)), default=0) > LONGEST_WORD:
        fault = f"a number or key that is far too large, of over {LONGEST_WORD:,} characters; shorten it"
    else:
        return
    raise FeedError(f"{path} has {fault}")


def _decode(data: bytes) -> str:
    wide = next((name for mark, name in _WIDE_MARKS.items() if data.startswith(mark)), None)
    try:
        return data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        # Comments may be in any code page, such as GBK. `_text` refuses a value that would need a guess.
        return data.decode("ascii", "surrogateescape")


def _check_version(version: object) -> None:
    if type(version) is not int or version < 1:
        raise FeedError(f"{version!r} is no version; write version = {VERSION}, without quotes")
    if version > VERSION:
        raise FeedError(f"this file is of version {version}, newer than ours ({VERSION}); upgrade fpgafeed")


def _named_feeds(path: str, feeds: object, options: dict[str, click.Option]) -> Iterator[str]:
    example = 'NAME = "ADDRESS:PORT@INTERFACE", with a comma between the A and B lines'
    if not isinstance(feeds, dict):
        raise FeedError(f"{path}: feeds: write a [feeds] table of {example}")
    for name, text in feeds.items():
        with naming(path, f"feeds.{name}"):
            # Even `metrics = "127.0.0.1:9100"`, which would pass for a feed.
            if name in options or name == "version":
                raise FeedError("that is a setting; move it above [feeds], or give the feed another name")
            if not isinstance(text, str):
                raise FeedError(f"write {example}")
            parse_live_feed(_text(text))
            yield f"{check_name(name)}={text}"


def _as_typed(value: object, option: click.Option, folder: Path) -> object:
    """The value as the command line would give it."""
    if option.is_bool_flag:
        if not isinstance(value, bool):
            raise FeedError(f"it is {value!r}; write true or false, without quotes")
        return value != _flag(option).startswith("--no-")
    if isinstance(value, list) and not option.multiple:
        raise FeedError(f"it is a list; give one {_kind(option)}")
    texts = []
    for item in value if isinstance(value, list) else [value]:
        if isinstance(item, bool | list | dict):
            raise FeedError(f"it holds {item!r}; give a {_kind(option)}, or leave the key out")
        texts.append(_from_folder(_text(item), option, folder))
        if isinstance(option.type, click.types.IntParamType | click.types.FloatParamType):
            try:
                option.type(texts[-1])
            except click.BadParameter as error:
                raise FeedError(f"{error.message.rstrip('.')}; give a {_kind(option)}") from None
    return texts if option.multiple else texts[0]


def _kind(option: click.Option) -> str:
    if isinstance(option.type, click.Choice):
        return f"choice from {', '.join(option.type.choices)}"
    if isinstance(option.type, click.types.IntParamType):
        return "whole number"
    return (
        "number"
        if isinstance(option.type, click.types.FloatParamType)
        else f"{option.metavar or 'text'} in quotes"
    )


def _text(value: object) -> str:
    if len(text := str(value)) > LONGEST_VALUE:
        raise FeedError(f"it is over {LONGEST_VALUE:,} characters long; shorten it, or write it as a list")
    if re.search("[\ud800-\udfff]", text):
        raise FeedError("the file is not UTF-8; save it as UTF-8")
    if re.search("[\0-\x1f]", text):
        raise FeedError(f"{text!r} holds a control character; put text with backslashes in 'single quotes'")
    return text


def _from_folder(text: str, option: click.Option, folder: Path) -> str:
    if option.metavar == "URL" and (relative := _RELATIVE_IPC.fullmatch(text)):
        return f"ipc://{folder / relative[1]}"
    if option.metavar == "COMMAND":
        with suppress(ValueError):  # the flag's own check explains a command that cannot be split
            program, *arguments = shlex.split(text)
            if "/" in program and not os.path.isabs(program):
                return shlex.join([str(folder / os.path.expanduser(program)), *arguments])
    is_path = option.metavar in ("FILE", "DIR", "PATH") or isinstance(option.type, click.Path)
    return str(folder / os.path.expanduser(text)) if is_path and text not in ("", "-") else text
