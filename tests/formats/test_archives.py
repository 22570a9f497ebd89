"""Inputs in archives made by 7-Zip and the standard library, and what is said of those that are not read."""

import bz2
import datetime
import gzip
import lzma
import shutil
import subprocess
import tarfile
import zipfile

import numpy as np
import pytest
import zstandard

import fpgafeed as ff
from fpgafeed.files import archives, spool, storage, walking
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.formats.wind import read_queues
from fpgafeed.tools.simulate import simulate
from support.wind import ORDERS, assert_same, shenzhen, write_day

SYMBOLS = [f"00000{n}.SZ" for n in (1, 2, 4)]
COMPRESS = {"gz": gzip.compress, "xz": lzma.compress, "bz2": bz2.compress, "zst": zstandard.compress}


def seven_zip(archive, source, *flags):
    subprocess.run(["7zz", "a", *flags, archive, source], check=True, capture_output=True)
    return archive


def tar(archive, source, compression=""):
    with tarfile.open(archive, "w", encoding="gbk", format=tarfile.GNU_FORMAT) as file:
        file.add(source, source.name)
    if compression:
        archive.write_bytes(COMPRESS[compression](archive.read_bytes()))
    return archive


def each_packed(folder, pattern, pack):
    copy = shutil.copytree(folder, folder.with_name("packed") / folder.name)
    for path in list(copy.glob(pattern)):
        pack(path)
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    return copy


def gzipped(path):
    path.with_suffix(".csv.gz").write_bytes(gzip.compress(path.read_bytes()))


@pytest.fixture
def day(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, "_PAGE_BYTES", 500)
    for symbol in SYMBOLS:
        write_day(tmp_path / "20240102" / symbol, shenzhen(100), symbol)
    return tmp_path / "20240102"


FORMS = {
    "solid 7z": lambda day, to: seven_zip(to, day, "-t7z"),
    "7z in blocks": lambda day, to: seven_zip(to, day, "-t7z", "-ms=2f"),
    "7z, not solid": lambda day, to: seven_zip(to, day, "-t7z", "-ms=off", "-m0=lzma"),
    "7z by PPMd": lambda day, to: seven_zip(to, day, "-t7z", "-m0=ppmd"),
    "Deflate64": lambda day, to: seven_zip(to, day, "-tzip", "-mm=deflate64"),
    "tar": lambda day, to: tar(to, day),
    **{f"tar.{end}": lambda day, to, end=end: tar(to, day, end) for end in COMPRESS},
    "csv.gz": lambda day, to: each_packed(day, "*/*", gzipped),
    "csv.7z": lambda day, to: each_packed(day, "*/*", lambda path: seven_zip(f"{path}.7z", path)),
    "zip of zips": lambda day, to: seven_zip(
        to, each_packed(day, "*", lambda path: seven_zip(f"{path}.zip", path)), "-tzip"
    ),
    "7z of tars": lambda day, to: seven_zip(
        to, each_packed(day, "*", lambda path: tar(path.with_name(path.name + ".tgz"), path, "gz")), "-t7z"
    ),
    "tar of 7zs": lambda day, to: tar(to, each_packed(day, "*", lambda p: seven_zip(f"{p}.7z", p)), "xz"),
}


@pytest.mark.filterwarnings("error::fpgafeed.FeedWarning")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_folder_does(day, form):
    packed = FORMS[form](day, day.with_name("unnamed.bin"))
    assert_same(ff.read(packed), ff.read(day))
    assert_same(ff.read(packed, symbols=SYMBOLS[1]), ff.read(day, symbols=SYMBOLS[1]))
    assert np.array_equal(
        read_queues([str(packed)], SYMBOLS[2], 20240102), read_queues([str(day)], SYMBOLS[2], 20240102)
    )


@pytest.mark.parametrize("form", ["solid 7z", "tar.gz"])
def test_more_days_than_stay_open(tmp_path, form):
    (tmp_path / "packed").mkdir()
    for date in range(20240108, 20240114):
        write_day(tmp_path / "plain" / str(date) / SYMBOLS[0], shenzhen(20), date=date)
        FORMS[form](tmp_path / "plain" / str(date), tmp_path / "packed" / f"{date}.bin")
    expected = ff.read(tmp_path / "plain")
    assert_same(ff.read(tmp_path / "packed"), expected)
    assert_same(ff.read(FORMS[form](tmp_path / "plain", tmp_path / "all.bin")), expected)


def test_a_solid_archive_is_unpacked_once_and_only_the_chosen_are_kept(day, monkeypatch):
    unpacked, kept = [], set()

    def un7z(*arguments, real=archives._un7z):
        for block in real(*arguments):
            unpacked.append(len(block))
            yield block

    def keep(self, entry, *rest, real=storage.Storage._keep):
        kept.add(entry.name.split("/")[-2])
        real(self, entry, *rest)

    source = seven_zip(day.with_suffix(".7z"), day)
    monkeypatch.setattr(archives, "_un7z", un7z)
    monkeypatch.setattr(storage.Storage, "_keep", keep)
    ff.read(source, symbols=SYMBOLS[2])
    sizes = [file.stat().st_size for file in day.glob("*/*")]
    assert sum(unpacked) <= sum(sizes) + max(sizes)  # the first member is read once more, for its format
    assert kept == {SYMBOLS[0], SYMBOLS[2]}


@pytest.mark.parametrize("form", ["solid 7z", "tar.zst", "Deflate64"])
def test_captures_in_an_archive(tmp_path, form):
    (folder := tmp_path / "captures").mkdir()
    for date in (2, 3):
        write_capture(
            simulate(symbols=2, ticks=300, date=datetime.date(2024, 1, date)), folder / f"{date}.pcap"
        )
    packed = FORMS[form](folder, tmp_path / "day.bin")
    assert list(ff.datagrams(packed)) == list(ff.datagrams(folder))
    assert_same(ff.read(packed, types=["tick", "depth"]), ff.read(folder, types=["tick", "depth"]))
    books = [ff.read(path, types=["book"], start="2024-01-03 10:00")["book"] for path in (packed, folder)]
    assert len(books[0]) and np.array_equal(*books)
    (tmp_path / "above").mkdir()
    (tmp_path / "above/below").symlink_to(folder)
    assert list(ff.datagrams(tmp_path / "above")) == list(ff.datagrams(folder))
    assert list(ff.datagrams([folder / "2.pcap", folder, folder])) == list(ff.datagrams(folder))


@pytest.mark.filterwarnings("error::fpgafeed.FeedWarning")
def test_a_file_reached_twice_is_read_once(day):
    (day / "link").symlink_to(day / SYMBOLS[0])
    (day / "loop").symlink_to(day)
    paths = [day, day / SYMBOLS[1] / ORDERS, day / ".." / day.name]
    assert_same(ff.read(paths), ff.read([day / symbol for symbol in SYMBOLS]))


@pytest.mark.parametrize("form", ["solid 7z", "tar", "tar.gz", "tar.xz", "tar.zst", "Deflate64"])
def test_a_cut_archive_is_an_error(day, form):
    packed = FORMS[form](day, day.with_name("cut.bin"))
    packed.write_bytes(packed.read_bytes()[: packed.stat().st_size * 2 // 3])
    with pytest.raises(ff.FeedError, match=r"cut\.bin.*cut short"):
        ff.read(packed)


def test_a_changed_byte_is_an_error(day):
    packed = seven_zip(day.with_suffix(".7z"), day, "-m0=copy")
    packed.write_bytes(packed.read_bytes().replace(b",91000,", b",92000,", 1))
    with pytest.raises(ff.FeedError, match="wrong checksum"):
        ff.read(packed)


@pytest.mark.parametrize(
    ("name", "flags", "said"),
    [
        ("a.7z", ["-psecret"], "encrypted"),
        ("a.7z", ["-psecret", "-mhe"], "encrypted"),
        ("a.zip", ["-psecret"], "encrypted"),
        ("a.zip", ["-mm=ppmd"], "unpack it first"),
        ("a.7z", ["-v1k"], "a.7z.001 is one part of a split archive"),
    ],
)
def test_archives_that_are_not_read(day, name, flags, said):
    seven_zip(day.with_name("out") / name, day, *flags)
    with pytest.raises(ff.FeedError, match=said):
        ff.read(day.with_name("out"))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"Rar!\x1a\x07\x01\x00", "a RAR archive"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "a workbook"),
        (b"1,600000,09:15:00.000\n", "CSV with no header"),
        (gzip.compress(b"when,what\n1,2\n"), "CSV with a header of another format"),
    ],
)
def test_other_files_are_named_alone_and_beside_good_ones(day, content, said):
    (day / "other").write_bytes(content)
    with pytest.raises(ff.FeedError, match=f"other is {said}"):
        ff.read(day / "other")
    with pytest.warns(ff.FeedWarning, match=f"other.*{said}"):
        ff.read(day)


def test_the_limits(day, monkeypatch):
    nested = day.with_name("nested")
    nested.write_bytes(b"text")
    for _ in range(walking.MAX_NESTING + 1):
        nested.write_bytes(gzip.compress(nested.read_bytes()))
    with pytest.raises(ff.FeedError, match="over 6 deep"):
        ff.read(nested)
    monkeypatch.setattr(storage, "ANY_RATIO_BYTES", 1000)
    text = (day / SYMBOLS[0] / ORDERS).read_bytes() + b"\n" * 4_000_000
    with zipfile.ZipFile(bomb := day.with_name("bomb.zip"), "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("orders.csv", text)
    day.with_name("bomb.gz").write_bytes(gzip.compress(text))
    for path in (bomb, bomb.with_suffix(".gz")):
        with pytest.raises(ff.FeedError, match="over 200 times its size"):
            ff.read(path)
    monkeypatch.setattr(walking, "MAX_MEMBERS", 5)
    with pytest.raises(ff.FeedError, match="over 5 members"):
        ff.read(tar(day.with_suffix(".tar"), day))
