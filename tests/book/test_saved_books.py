"""`Books.save` and `Books.load`, and the checkpoint file that they share with a handler."""

import json
import zipfile

import numpy as np
import pytest

import fpgafeed as ff
from support.books import contents
from support.shared import ROOT, shared_path
from support.ticks import add, fill, ticks

LOSSY = ROOT / "pcaps/lossy.pcap"
SAMPLE, SAMPLE_AFTER = ROOT / "tests/samples/books-v1.checkpoint", 200


def batches(path):
    return list(ff.scan(path, types=["tick", "depth"]))


def fed(some, books=None):
    books = books or ff.Books()
    return books, b"".join(books.update(batch).tobytes() for batch in some)


@pytest.mark.parametrize("name", [LOSSY, "gmd/szse-000001-20170103.pcap.gz", "mdl/600519-20230201.zip"])
def test_loaded_books_go_on_as_the_saved_would_have(name, tmp_path):
    day = batches(name if name == LOSSY else shared_path(f"data/{name}"))
    whole, events = fed(day)
    books, said = ff.Books(), b""
    for part in np.array_split(np.arange(len(day)), 7):
        said += fed([day[at] for at in part], books)[1]
        books.save(tmp_path / "books")
        before, books = contents(books), ff.Books.load(tmp_path / "books")
        assert contents(books) == before
    assert contents(books) == contents(whole) != {} and said == events
    assert books.rows().tobytes() == whole.rows().tobytes()


def test_an_order_in_mid_sweep_and_the_reference_are_kept(tmp_path):
    (tmp_path / "limits.csv").write_text("symbol,upper_limit\n000001.SZ,11.50\n000002.SZ,12.10\n")
    day = ticks(add(1, "S", 10, 100), add(2, "B", 0, 300, "M"), fill(2, 1, 10, 100))
    books = ff.Books(reference=tmp_path / "limits.csv")
    books.update(day[:2])
    books.save(tmp_path / "books")
    books = ff.Books.load(tmp_path / "books")
    assert not books.book("000001.SZ").settled
    books.update(np.concatenate([day[2:], ticks(add(1, "B", 10, 1), symbol="000002.SZ")]))
    assert books.order("000001.SZ", 2)[:4] == ("B", 10_000_000, 200, 300)
    assert [books.book(symbol).upper_limit for symbol in books.symbols] == [11_500_000, 12_100_000]


def test_empty_books_are_saved_too(tmp_path):
    ff.Books().save(tmp_path / "books")
    assert ff.Books.load(tmp_path / "books").symbols == []


def test_version_1_opens_and_goes_on():
    day = batches(LOSSY)
    loaded = ff.Books.load(SAMPLE)
    assert contents(loaded) == contents(fed(day[:SAMPLE_AFTER])[0]) != {}
    assert contents(fed(day[SAMPLE_AFTER:], loaded)[0]) == contents(fed(day)[0])


def test_damage_anywhere_is_refused_or_harmless(tmp_path):
    whole, rng, refused = SAMPLE.read_bytes(), np.random.default_rng(0), 0
    expected = contents(ff.Books.load(SAMPLE))
    for at in rng.integers(len(whole), size=60):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1 << at % 8]) + whole[at + 1 :]):
            (tmp_path / "books").write_bytes(damaged)
            try:
                assert contents(ff.Books.load(tmp_path / "books")) == expected
            except ff.FeedError as error:
                refused += str(tmp_path / "books") in str(error)
    assert refused > 70


def rewritten(to, name, change):
    with zipfile.ZipFile(SAMPLE) as old, zipfile.ZipFile(to, "w") as new:
        for each in old.namelist():
            new.writestr(
                each, json.dumps(json.loads(old.read(each)) | change) if each == name else old.read(each)
            )
    return to


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("checkpoint.json", {"version": 2}, "version 2.*upgrade"),
        ("checkpoint.json", {"format": "other"}, "another format"),
        ("notes.json", {"bookkeeper/members": [0, 0]}, "do not match"),
        ("notes.json", {"bookkeeper/orders": [1, 2**27]}, "another size"),
        ("notes.json", {"table/keys": []}, "impossible|another size"),
    ],
)
def test_what_cannot_be_is_named(name, change, cause, tmp_path):
    with pytest.raises(ff.FeedError, match=cause):
        ff.Books.load(rewritten(tmp_path / "books", name, change))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(ff.FeedError, match=r"cannot read .*nothing"):
        ff.Books.load(tmp_path / "nothing")
    with pytest.raises(ff.FeedError, match="is a folder"):
        ff.Books().save(tmp_path)
