"""Cut, damaged and compressed captures, and files that are none."""

import gzip
import lzma
import random
import struct
import tracemalloc
import zlib

import pytest
import zstandard

from fpgafeed import FeedError, FeedWarning
from fpgafeed.formats.capture import datagrams, is_capture, open_capture
from support.captures import OPEN_NS, block, drained, frame, packet_block, payloads, pcap, pcapng
from support.shared import shared_path

SENT = [random.Random(n).randbytes(n % 200) for n in range(4000)]
PACKETS = [(OPEN_NS + n, frame(payload)) for n, payload in enumerate(SENT)]
ABSURD_RECORD = struct.pack("<IIII", 0, 0, 2**32 - 1, 2**32 - 1)
COMPRESSORS = [gzip.compress, zstandard.ZstdCompressor(write_checksum=True).compress]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "day.bin"


def until_error(path, match):
    found = []
    with pytest.raises(FeedError, match=match):
        for datagram in datagrams(path):
            found.append(datagram.payload)
    return found


@pytest.mark.parametrize("build", [pcap, pcapng])
def test_a_file_cut_at_any_byte_gives_what_is_whole(path, build, recwarn):
    ends = [len(build(PACKETS[:count])) for count in range(4)]
    for size in range(ends[0], ends[-1] + 1):
        path.write_bytes(build(PACKETS[:3])[:size])
        recwarn.clear()
        assert payloads(path) == SENT[: sum(end <= size for end in ends[1:])]
        assert len(recwarn) == (size not in ends)


def test_a_file_cut_in_its_header(path):
    path.write_bytes(pcap([])[:15])
    with pytest.warns(FeedWarning, match="day.bin is cut short"):
        assert payloads(path) == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("compress", COMPRESSORS)
def test_members_are_joined_wherever_they_split(path, compress):
    data = pcapng(PACKETS)
    parts = [data[:5], b"", data[5:100_001], data[100_001:]]
    path.write_bytes(b"".join(map(compress, parts)) + bytes(2000))
    assert payloads(path) == SENT


def test_zstd_that_starts_with_a_skippable_frame(path):
    path.write_bytes(struct.pack("<III", 0x184D2A50, 4, 0) + zstandard.compress(pcap(PACKETS)))
    assert payloads(path) == SENT


@pytest.mark.parametrize("missing", [1, 9, 100_000])
@pytest.mark.parametrize(
    ("compress", "start"),
    [
        (COMPRESSORS[0], lambda: zlib.decompressobj(31)),
        (COMPRESSORS[1], zstandard.ZstdDecompressor().decompressobj),
    ],
)
def test_a_cut_compressed_file_gives_all_that_can_be_unpacked(path, compress, start, missing):
    cut = compress(pcap(PACKETS))[:-missing]
    path.write_bytes(cut)
    with pytest.warns(FeedWarning, match="day.bin is cut short"):
        found = payloads(path)
    unpacked = len(start().decompress(cut))
    assert found == SENT[: len(found)]
    assert len(pcap(PACKETS[: len(found)])) <= unpacked
    assert found == SENT or unpacked < len(pcap(PACKETS[: len(found) + 1]))


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_compressed_damage_comes_after_what_was_good(path, compress):
    path.write_bytes(compress(pcap(PACKETS)) + b"not another member")
    assert until_error(path, "day.bin is damaged") == SENT


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_memory_is_bounded_however_well_a_file_compresses(path, compress):
    filler = compress(block(0xBAD, bytes(2**20)) * 8)
    path.write_bytes(compress(pcapng(PACKETS[:1])) + filler * 16)
    tracemalloc.start()
    assert drained(path).packets == 1
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 64 * 2**20


@pytest.mark.parametrize(
    ("build", "damage", "cause"),
    [
        (pcap, ABSURD_RECORD, "declares 4294967295 bytes"),
        (pcapng, struct.pack("<III", 6, 2**31, 0), "declares 2147483648 bytes"),
        (pcapng, bytes(12), "declares 0 bytes"),
        (pcapng, packet_block(0, frame(b"data"))[:-4] + bytes(4), "not at its end"),
        (pcapng, packet_block(0, frame(b"data"), interface=1), "interface 1"),
        (pcapng, block(6, struct.pack("<5I", 0, 0, 0, 99, 99)), "more than its block"),
    ],
)
def test_damage_is_refused_at_once_or_after_what_came_before(path, build, damage, cause):
    path.write_bytes(build([]) + damage)
    with pytest.raises(FeedError, match=f"day.bin is damaged.*{cause}"):
        open_capture(path)
    path.write_bytes(build(PACKETS) + damage)
    assert until_error(path, f"day.bin is damaged: at byte {len(build(PACKETS))}, .*{cause}") == SENT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "holds no datagrams: it is empty"),
        (b"time,price\n\x1b[2J", "holds no datagrams: it is CSV"),
        (b"\n\r\r\nonly some text", "holds no datagrams: it is text"),
        (gzip.compress(b"time,price", mtime=0), "holds no datagrams: it is CSV.*'time,price'"),
        (lzma.compress(b"Rar!\x1a\x07\0"), "holds no datagrams: it is a RAR"),
        (b"\1\2\3\4" * 9, "is not a pcap.*starts with"),
    ],
)
def test_other_files_are_refused_by_name(path, content, cause):
    path.write_bytes(content)
    assert not is_capture(path)
    with pytest.raises(FeedError, match=f"day.bin.* {cause}"):
        datagrams(path)


def test_a_missing_file(path):
    assert not is_capture(path) and not is_capture(path.parent)
    with pytest.raises(FeedError, match=r"day\.bin: No such file"):
        open_capture(path)


@pytest.mark.filterwarnings("ignore::fpgafeed.FeedWarning")
def test_mutated_files_are_read_or_refused(path):
    rng = random.Random(3)
    originals = [file.read_bytes()[:6000] for file in sorted(shared_path("data/captures").glob("*.pcap*"))]
    refused = 0
    for original in originals * 40:
        data = bytearray(original)
        for _ in range(rng.choice([1, 3, 30])):
            data[rng.randrange(min(len(data), rng.choice([200, 6000])))] = rng.choice(
                [0, 255, rng.randrange(256)]
            )
        path.write_bytes(data)
        try:
            found = payloads(path)
        except FeedError as error:
            assert path.name in str(error)
            refused += 1
        else:
            assert data[0] == 0x1F or sum(map(len, found)) < len(data)
    assert 0 < refused < len(originals) * 40
