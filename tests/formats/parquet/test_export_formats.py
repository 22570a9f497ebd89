"""What Parquet and CSV exports hold, and reading Parquet back."""

import csv
import json
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES, LAYOUTS
from fpgafeed.formats.csv import CsvWriter
from fpgafeed.formats.parquet.writer import ParquetWriter
from fpgafeed.formats.tables import write_tables
from fpgafeed.records.layout import Field, layout
from support.shared import ROOT

SAMPLE = ROOT / "tests/samples" / "export-v1.parquet"


def export(folder, day, kind=ParquetWriter):
    batches = [ff.Batch(name, records) for name, records in day.items()]
    write_tables(batches, kind, lambda name: folder / f"{name}{kind.suffix}", ())
    return folder


def sample_orders():
    """The content of SAMPLE. The last order has an impossible time and bad UTF-8."""
    orders = np.zeros(3, DTYPES["szse.order"])
    orders["ts_recv"] = 1_704_159_000_000_000_001 + np.arange(3) * 10**9
    orders["price"] = [93_900, 2**63 - 1, -(2**63)]
    orders["transact_time"] = [20240102093000000, 20240102093001120, 7]
    orders["security_id"] = [b"000001", b"300750", b"\xff\0x"]
    return orders


@pytest.mark.parametrize("ordinary", [False, True])
def test_any_bytes_of_any_type_come_back(tmp_path, ordinary):
    rng, day = np.random.default_rng(1), {}
    for name, declared in LAYOUTS.items():
        day[name] = records = np.frombuffer(bytearray(rng.bytes(50 * DTYPES[name].itemsize)), DTYPES[name])
        for field in declared.fields if ordinary else ():
            if field.dtype.kind == "S":
                records[field.name] = rng.choice(
                    [b"", b"a", b"\0b", "é".encode()[: field.dtype.itemsize // 2 * 2]], 50
                )
            elif field.clock:
                records[field.name] = 20240229235959999 if field.clock.startswith("Y") else 1234
            elif field.format == "f8":
                records[field.name][:4] = np.array([0, -(2**63), -1, -2]).view("f8")  # zeros and NaNs
    back = ff.read(export(tmp_path, day))
    for name, records in day.items():
        assert back[name].tobytes() == records.tobytes(), name
        assert not ordinary or pq.read_table(tmp_path / f"{name}.parquet")["_raw"].null_count == 50


def test_one_symbol_is_found_in_every_row_group_and_among_odd_rows(tmp_path):
    orders = np.tile(sample_orders(), 4)
    orders["transact_time"][3] = 7  # so this one's symbol is only in the raw column
    with open(path := tmp_path / "orders.parquet", "wb") as file:
        writer = ParquetWriter(file, "szse.order")
        for group in np.split(orders, [2, 6, 7, 8]):
            writer.write(group)
        writer.close()
    with ff.scan(path, symbols="000001.SZ") as source:
        assert b"".join(batch.records.tobytes() for batch in source) == orders[::3].tobytes()
        assert source.stats()["rows"] == len(orders) and source.fraction_read == 1
    assert not len(ff.read(path, types="szse.order", symbols="000001.SH")["szse.order"])


def test_the_version_1_sample_still_reads():
    assert ff.read(SAMPLE)["szse.order"].tobytes() == sample_orders().tobytes()


def test_pyarrow_sees_exact_yuan_and_beijing_time(tmp_path):
    table = pq.read_table(export(tmp_path, {"szse.order": sample_orders()}) / "szse.order.parquet")
    assert table["price"].to_pylist() == [Decimal(n) / 10_000 for n in (93_900, 2**63 - 1, -(2**63))]
    assert [str(t) for t in table["transact_time"].to_pylist()[1:]] == [
        "2024-01-02 09:30:01.120000+08:00",
        "None",
    ]


def test_fields_appended_later_read_as_zero(monkeypatch):
    grown = layout("Grown", *LAYOUTS["szse.order"].fields, Field("added", "i8", 100))
    monkeypatch.setitem(LAYOUTS, "szse.order", grown)
    monkeypatch.setitem(DTYPES, "szse.order", grown.dtype)
    assert ff.read(SAMPLE)["szse.order"].tolist() == sample_orders().tolist()


def relabelled(**changes):
    label = {"version": 1, "type": "szse.order", "record_bytes": 999} | changes
    return lambda table: table.replace_schema_metadata({"fpgafeed": json.dumps(label)})


def with_column(name, values):
    def change(table):
        at = table.schema.get_field_index(name)
        return table.set_column(at, name, pa.array(values, table.schema[at].type))

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (relabelled(version=2), "format version 2.*upgrade"),
        (relabelled(type="future"), "unknown type 'future'"),
        (lambda table: table.select(["ts_recv", "price"]).replace_schema_metadata(), "lacks the column"),
        (lambda table: table.drop_columns("ord_type"), "lacks the column ord_type"),
        (with_column("seq_no", [None, 1, 2]), "seq_no is missing"),
        (with_column("side", ["long", "", ""]), "longer than"),
        (with_column("price", [Decimal(10**15 - 1)] * 3), "out of range"),
    ],
)
def test_other_files_are_refused_by_name(tmp_path, change, message):
    pq.write_table(change(pq.read_table(SAMPLE)), tmp_path / "other")
    with pytest.raises(ff.FeedError, match=f"other.*{message}"):
        ff.read(tmp_path / "other")


def test_cut_and_corrupt_files_are_refused(tmp_path):
    whole = SAMPLE.read_bytes()
    end = pq.read_metadata(SAMPLE).row_group(0).column(1).data_page_offset
    for data in (whole[:-9], whole[: end - 2] + b"\xaa\xaa" + whole[end:]):
        (tmp_path / "bad").write_bytes(data)
        with pytest.raises(ff.FeedError, match=r"cannot read .*bad"):
            ff.read(tmp_path / "bad")


def test_types_are_interleaved_in_time(tmp_path, monkeypatch):
    monkeypatch.setattr("fpgafeed.formats.parquet.reader._CHUNK_BYTES", 10_000)
    day = {name: np.zeros(2000, DTYPES[name]) for name in ("sse.order", "sse.trade")}
    day["sse.order"]["ts_recv"] = day["sse.trade"]["ts_recv"] = np.arange(2000)
    times = np.concatenate([batch.records["ts_recv"] for batch in ff.scan(export(tmp_path, day))])
    assert len(times) == 4000 and (np.maximum.accumulate(times) - times).max() < 100


def csv_rows(tmp_path, orders):
    with open(export(tmp_path, {"szse.order": orders}, CsvWriter) / "szse.order.csv", newline="") as file:
        return list(csv.DictReader(file))


def test_csv_has_exact_decimals_beijing_time_and_symbols(tmp_path):
    first, second, third = csv_rows(tmp_path, sample_orders())
    assert (first["symbol"], first["security_id"], first["price"]) == ("000001.SZ", "000001", "9.3900")
    assert first["ts_recv"] == "2024-01-02 09:30:00.000000001+08:00"
    assert second["price"] == "922337203685477.5807"
    assert (third["transact_time"], third["security_id"]) == ("", "\\xff\\x00x")


def test_csv_text_is_never_a_formula(tmp_path):
    cases = {"=1+1": "'=1+1", " @A1": "' @A1", "-1": "'-1", "\t=1": "\\t=1", "a;+1": "a;'+1", 'a,"b': 'a,"b'}
    orders = np.zeros(len(cases), DTYPES["szse.order"])
    orders["security_id"] = list(cases)
    rows = csv_rows(tmp_path, orders)
    assert [(row["security_id"], row["symbol"]) for row in rows] == [(t, f"{t}.SZ") for t in cases.values()]
