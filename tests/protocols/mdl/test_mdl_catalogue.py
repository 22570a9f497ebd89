"""The MDL catalogue against the vendor's reference, and its records in tables and on transports."""

import csv
import json
import random
import re
import subprocess
import sys
from datetime import date

import numpy as np
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner

import fpgafeed as ff
from fpgafeed.catalog.columns import columns_of, layout_of
from fpgafeed.catalog.types import DTYPES, LAYOUTS, all_types
from fpgafeed.cli import cli
from fpgafeed.cli.render import record_json, record_line
from fpgafeed.formats.csv import CsvWriter
from fpgafeed.formats.parquet.writer import ParquetWriter
from fpgafeed.formats.tables import write_tables
from fpgafeed.protocols.mdl.layouts import MESSAGES, TYPES
from support.mdl import Rig, encode, fixed_size, random_values
from support.shared import ROOT, shared_path

# From the vendor's client kit.
SIZES = {"2.1": 36, "2.2": 24, "4.4": 248, "4.6": 82, "6.28": 224, "6.29": 96, "6.31": 80, "6.33": 58}
SIZES |= {"6.36": 70, "7.1": 270}
# One type for each layout.
DISTINCT = list({MESSAGES[name].declaration: name for name in TYPES}.values())


def reference():
    """Without its history and its table of contents."""
    return shared_path("spec/sources/mdl-reference.txt").read_text().split("# 1. 系统控制")[1]


def test_fixed_sizes():
    assert {ids: fixed_size(MESSAGES[f"mdl.{ids}"].members) for ids in SIZES} == SIZES
    for name, sizes in {"mdl.4.4": (28, 16), "mdl.6.28": (28, 8)}.items():
        level = next(member.items for member in MESSAGES[name].members if member.items)
        assert (fixed_size(level), fixed_size(level[-1].items)) == sizes


def test_the_ids_are_those_of_the_reference():
    text = reference()
    ids = {".".join(found) for found in re.findall(r"\(mdl[. ](\d+)\.(\d+)\)", text)}
    ids |= {f"13.{found}" for found in re.findall(r"bar\S* ?msg::\w+::MessageID = (\d+)", text)}
    assert {message.ids for message in MESSAGES.values()} == ids | {"4.18", "4.19"}


def test_the_types_are_those_of_the_reference():
    """Each table's last column, in order. Guessed layouts and the scan's known faults differ."""

    def kinds(members):
        for member in members:
            yield "s" if member.is_text else member.kind
            yield from kinds(member.items)

    def kind_of(cell):
        cell = cell.replace(" ", "").lower()
        if found := re.fullmatch(r"mdl([fd])\w+t<(\d)>|(u?)int(32|64)_t", cell):
            return found[1] + found[2] if found[1] else (found[3] or "i") + str(int(found[4]) // 8)
        return {"mdltime": "time", "mdldate": "date"}.get(cell) or (
            "list" if cell.startswith("mdllist") else "s" if re.fullmatch("mdl.*string", cell) else None
        )

    tables, rows, differing = {}, [], set()
    for line in reference().splitlines():
        if "\t" in line:
            rows += filter(None, [kind_of(line.rstrip().split("\t")[-1])])
        elif "消息定义同" not in line and (found := re.search(r"\(mdl[. ](\d+\.\d+)\)", line)):
            rows = tables.setdefault(f"mdl.{found[1]}", [])
        elif re.match(r"#+ 26\.[1-4]", line):
            rows = []
    for name, rows in tables.items():
        if rows and rows != list(kinds(MESSAGES[name].members)):
            differing.add(name.removeprefix("mdl."))
    assert sum(map(bool, tables.values())) > 70
    assert differing == {"2.2", "4.4", "6.28", "6.31", "6.51", "11.2", "11.3", "11.8"}


def test_each_record_fits_a_frame_and_has_one_meaning():
    for name in DISTINCT:
        columns = columns_of(LAYOUTS[name])
        assert DTYPES[name].itemsize <= 8192 and len({column.name for column in columns}) == len(columns)
        assert layout_of(DTYPES[name]).fields == LAYOUTS[name].fields, name


def test_the_catalogue_is_not_loaded_for_gmd():
    catalogue = "fpgafeed.protocols.mdl.layouts"
    code = f"import sys, fpgafeed as f; f.read('pcaps/clean.pcap'); print('{catalogue}' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT) == "False\n"


def test_nulls_and_unused_places_are_null_in_arrow():
    values = {
        "security_id": b"000001",
        "last_price": -(2**63),
        "open_price": 9_390_000,
        "update_time": 2**32 - 1,
    }
    values["bid_price_level"] = [{"price": 9_380_000, "orders": [{"order_qty": 100}]}]
    futures = encode("mdl.7.1", trad_day=20240229, action_day=20230229)
    day = Rig().push(encode("mdl.6.28", **values), futures).finish()
    (row,) = ff.to_arrow(day["mdl.6.28"]).to_pylist()
    expected = {
        "last_price": None,
        "open_price": 9.39,
        "high_price": 0,
        "update_time": None,
        "symbol": "000001.SZ",
    }
    expected |= {
        "bid_price_level_price_1": 9.38,
        "bid_price_level_price_2": None,
        "bid_price_level_volume_2": None,
    }
    expected |= {"bid_price_level_orders_1": 100, "bid_price_level_orders_2": None}
    assert {name: row[name] for name in expected} == expected
    (row,) = ff.to_arrow(day["mdl.7.1"]).to_pylist()
    assert (row["trad_day"], row["action_day"]) == (date(2024, 2, 29), None)


@pytest.fixture(scope="module")
def day():
    rng = random.Random(1)
    sent = [
        encode(name, n, **random_values(MESSAGES[name].members, rng)) for n in (1, 2, 3) for name in DISTINCT
    ]
    found = Rig().push(*sent).finish()
    return {name: found[name] for name in DISTINCT}


def export(folder, day, kind):
    batches = [ff.Batch(name, records) for name, records in day.items()]
    write_tables(batches, kind, lambda name: folder / f"{name}{kind.suffix}", ())


def test_parquet_gives_every_layout_back(tmp_path, day):
    junk = np.frombuffer(random.Random(2).randbytes(DTYPES["mdl.5.6"].itemsize), DTYPES["mdl.5.6"]).copy()
    for column in columns_of(LAYOUTS["mdl.5.6"]):
        if column.field.clock or column.dtype.kind == "S" or column.name.endswith("_count"):
            column.of(junk)[:] = column.of(day["mdl.5.6"])[0]
    junk["bid_levels_count"] = 0
    day = day | {"mdl.5.6": np.concatenate([day["mdl.5.6"], junk])}
    export(tmp_path, day, ParquetWriter)
    back = ff.read(tmp_path)
    for name, records in day.items():
        assert back[name].tobytes() == records.tobytes(), name
        assert pq.read_table(tmp_path / f"{name}.parquet", columns=["_raw"])["_raw"].null_count == 3, name


def test_csv_and_printing(tmp_path, day):
    records = (
        Rig().push(encode("mdl.11.9", security_code=700, price=-(2**31), quantity=5)).finish()["mdl.11.9"]
    )
    export(tmp_path, {"mdl.11.9": records, "mdl.6.51": day["mdl.6.51"]}, CsvWriter)
    (row,) = csv.DictReader((tmp_path / "mdl.11.9.csv").read_text().splitlines())
    assert (row["symbol"], row["price"], row["quantity"]) == ("00700.HK", "", "5")
    assert record_line("mdl.11.9", records[0]).endswith("00700.HK  security_code 700  quantity 5")
    for name, records in day.items():
        assert name in record_line(name, records[0])
        assert json.loads(json.dumps(record_json(name, records[0])))["seq_no"] == 1


def test_the_types_command():
    def run(*arguments):
        return CliRunner().invoke(cli, ["types", *arguments], catch_exceptions=False).output

    assert [row["name"] for row in json.loads(run("--json"))] == list(all_types())
    assert re.search(r"^mdl\.11\.2 .*Hong Kong snapshot.*guessed", run(), re.M)
    assert re.search(r"^order_qty +i8 +100 +shares", run("szse.order"), re.M)
    shown = json.loads(run("mdl.4.4", "--json"))
    levels = next(field for field in shown["fields"] if field["name"] == "bid_levels")
    assert (levels["count"], levels["fields"][1]["scale"], shown["bytes"]) == (
        10,
        1000,
        DTYPES["mdl.4.4"].itemsize,
    )
    with pytest.raises(ff.FeedError, match=r"did you mean 'mdl\.6\.33'"):
        run("mdl.6.333")
