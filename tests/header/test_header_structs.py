"""The structs of fpgafeed.h are the layouts, as a compiler sees them."""

import json
import subprocess

import pytest

import fpgafeed as ff
from fpgafeed.catalog import c_structs
from fpgafeed.catalog.types import DTYPES, LAYOUTS, all_types
from fpgafeed.records.layout import Layout
from support.compiler import LANGUAGES, compiled
from support.process import fpgafeed
from support.shared import ROOT

# Their macros and declarations must clash with none of ours.
OTHER_HEADERS = """assert.h complex.h ctype.h errno.h fcntl.h inttypes.h iso646.h limits.h math.h pthread.h
signal.h stdbool.h stddef.h stdio.h stdlib.h strings.h termios.h time.h unistd.h arpa/inet.h linux/futex.h
sys/ioctl.h sys/param.h sys/sysmacros.h sys/time.h"""
INTEGERS = {f"i{size}": f"int{8 * size}_t" for size in (1, 2, 4, 8)}
C_TYPES = {**INTEGERS, **{f"u{code[1]}": f"u{kind}" for code, kind in INTEGERS.items()}}


def members(dtype, path="", start=0):
    """(path, offset, dtype) of each field. The last item stands for an array, which checks its stride."""
    for name, (field, offset) in dtype.fields.items():
        item, last = field.base, field.shape[0] - 1 if field.shape else 0
        place, at = (
            f"{path}{name}[{last}]" if field.shape else path + name,
            start + offset + last * item.itemsize,
        )
        yield from members(item, f"{place}.", at) if item.names else [(place, at, item)]


def facts():
    for name in all_types():
        short = name.replace(".", "_")
        yield f"sizeof(struct ff_{short}) == {DTYPES[name].itemsize}"
        for path, offset, item in members(DTYPES[name]):
            member = f"((ff_{short} *)0)->{path}"
            kind = {**C_TYPES, "f8": "double", "S1": "char"}.get(item.str[1:], f"char[{item.itemsize}]")
            yield f"offsetof(ff_{short}, {path}) == {offset} && IS({member}, {kind})"
        for field in LAYOUTS[name].fields:
            if field.scale > 1 and not isinstance(field.format, Layout):
                yield f"FF_SCALE({short}, {field.name}) == {field.scale}"
    yield from (f"FF_FLAG_{flag.name} == {flag.value}" for flag in ff.Flag)
    yield "sizeof(ff_szse_level) * 10 == sizeof ((ff_szse_stock *)0)->bids"


def test_the_shipped_structs_are_current():
    is_current = c_structs.PATH.read_text(encoding="utf-8") == c_structs.records_header()
    assert is_current, "run: python -m fpgafeed.catalog.c_structs"


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_size_offset_type_and_scale(language, tmp_path):
    lines = [
        "#include <fpgafeed.h>",
        "#include <stddef.h>",
        "#ifdef __cplusplus",
        "#include <type_traits>",
        "#define IS(member, kind) std::is_same<std::remove_reference_t<decltype(member)>, kind>::value",
        "#else",
        "#define IS(member, kind) __builtin_types_compatible_p(__typeof__(member), kind)",
        "#endif",
        *(f"typedef char fact_{number}[({fact}) ? 1 : -1];" for number, fact in enumerate(facts())),
    ]
    assert len(lines) > 3000
    (tmp_path / "facts.c").write_text("\n".join(lines) + "\n")
    compiled(language, tmp_path / "facts.o", "-c", tmp_path / "facts.c")


@pytest.mark.parametrize("features", ["-U_GNU_SOURCE", "-D_GNU_SOURCE", "-D_POSIX_C_SOURCE=200112L"])
def test_it_may_follow_other_headers(features, tmp_path):
    includes = "".join(f"#include <{name}>\n" for name in (*OTHER_HEADERS.split(), "fpgafeed.h"))
    (tmp_path / "main.c").write_text(
        includes + 'int main(void) { puts(ff_error(ff_subscribe("", "", 0))); }\n'
    )
    program = compiled("c99", tmp_path / "main", features, tmp_path / "main.c")
    assert subprocess.check_output([program], text=True).startswith("bad URL")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_manuals_program_compiles(language, tmp_path):
    section = (ROOT / "docs/reference/native.md").read_text().partition("## The C header")[2]
    (tmp_path / "main.c").write_text(section.partition("```c\n")[2].partition("```")[0])
    assert compiled(language, tmp_path / "main", tmp_path / "main.c").exists()


def test_the_types_command_gives_offsets():
    fields = json.loads(fpgafeed("types", "szse.stock", "--json").stdout)["fields"]
    (bids,) = (field for field in fields if field["name"] == "bids")
    for listed, dtype in (
        (fields, DTYPES["szse.stock"]),
        (bids["fields"], DTYPES["szse.stock"]["bids"].base),
    ):
        places = {name: (offset, kind.itemsize) for name, (kind, offset) in dtype.fields.items()}
        assert {field["name"]: (field["offset"], field["bytes"]) for field in listed} == places
