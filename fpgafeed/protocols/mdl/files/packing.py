"""The rows of a CSV backup as the binary messages that they were printed from."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow.compute as pc

from fpgafeed.errors import FeedError, warn
from fpgafeed.market.clocks import Int64s, to_epoch_ns
from fpgafeed.market.dates import midnight_ns
from fpgafeed.protocols.mdl.files import cells
from fpgafeed.protocols.mdl.files.columns import SEQ_NO, Place
from fpgafeed.protocols.mdl.files.header import Header
from fpgafeed.protocols.mdl.files.messages import QUEUE_RECORD, Messages
from fpgafeed.protocols.mdl.files.rows import Block, CsvRows
from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import Member, wire_size
from fpgafeed.protocols.mdl.wire import BINARY, HEAD, PAIRS, VERSION
from fpgafeed.records.layout import Bytes, Mask
from fpgafeed.records.ticks import ORDER_QUEUE, QUEUED_ORDERS

_NULL_TIME = 0xFFFFFFFF
_CHARACTERS = ("side", "ord_type", "exec_type")
_NOT_IN_A_TICK = ("data_status", "md_stream_id", "security_id_source", "trade_money", "trade_bs_flag")
_CODE_DIGITS = {"SH": 6, "SZ": 6, "BJ": 6, "NQ": 6, "HK": 5, "*": 6, "OF": 6, "CSI": 6}
_LOCAL_TIME, _SEQ_NO = Member("local_time", "time"), Member("seq_no", "i8")


def _needed_for_a_tick(message: Message) -> set[str]:
    """An empty cell would become a 0, and spoil a book unseen."""
    members = [member for member in message.members if member.name not in _NOT_IN_A_TICK]
    if any(message.name in pair for pair in PAIRS):
        return {member.name for member in members}
    if any(member.name == "tick_bs_flag" for member in members):  # these carry status too, with no price
        return {member.name for member in members if not member.field.nullable}
    return set()


class Packer:
    """Iterates over a file's blocks. A bad cell is raised after the rows above it."""

    def __init__(self, rows: CsvRows, header: Header, date: int) -> None:
        self._rows, self._binding, self._midnight_ns = rows, header.binding, midnight_ns(date)
        self._message = message = header.binding.message
        self._never_empty = {message.code, _LOCAL_TIME.name, *_needed_for_a_tick(message)}
        self._rounded: set[int] = set()

    def __iter__(self) -> Iterator[Messages]:
        for block in self._rows:
            problem = None
            # The rows above a bad cell are good, unless another column has an earlier one.
            while len(block.lines):
                try:
                    packed = self._pack(block)
                except cells.BadCellError as bad:
                    cell = (block.table.column(bad.column)[bad.row].as_py() or "")[:40]
                    place = self._rows.place(block.lines[bad.row], bad.column)
                    problem = FeedError(f"{place}: found {cell!r}, expected {bad.expected}")
                    block = Block(block.table[: bad.row], block.lines[: bad.row])
                else:
                    yield packed
                    break
            if problem:
                raise problem

    def _pack(self, block: Block) -> Messages:
        self._block, self._count = block, len(block.lines)
        local_times = self._read(_LOCAL_TIME, self._binding.time_column)[0]
        if self._binding.type == "order_queue":
            data = self._queues(local_times).view(np.uint8)
            ends = np.arange(self._count + 1) * ORDER_QUEUE.dtype.itemsize
            return Messages.plain(data, ends, local_times, QUEUE_RECORD)
        members = self._message.members
        self._parts: list[tuple[int, Bytes]] = []
        self._size = HEAD.itemsize + wire_size(members)
        self._write(HEAD.itemsize, [(member, (member.name, 0, "")) for member in members])
        heads = np.full(self._count, 0, HEAD)
        heads[:] = HEAD.itemsize, self._size, BINARY, self._message.service, VERSION, 0, 0, 0
        heads["message_id"], heads["local_time"] = self._message.message_id, local_times
        heads["sequence_id"] = self._value(_SEQ_NO, SEQ_NO)[0]
        self._put(0, heads)
        matrix = np.zeros((self._count, self._size), np.uint8)
        for at, part in self._parts:
            matrix[:, at : at + part.shape[1]] = part
        # A file may be an extract, such as of one symbol, so a hole in SeqNo proves nothing.
        return Messages.cut(matrix.ravel(), np.arange(self._count + 1) * self._size, checks_sequence=False)

    def _put(self, at: int, values: npt.NDArray[Any]) -> None:
        self._parts.append((at, np.ascontiguousarray(values).view(np.uint8).reshape(self._count, -1)))

    def _describe(self, at: int, counts: Int64s, dtype: str, room: int) -> int:
        """Point a text's or a list's descriptor at new room, which is alike in every row."""
        start, self._size = self._size, self._size + room
        self._put(at, counts.astype(dtype))
        self._put(at + np.dtype(dtype).itemsize, np.full(self._count, start - at, "<u4"))
        return start

    def _write(self, at: int, fields: list[tuple[Member, Place]]) -> Mask:
        """Returns the rows in which any of the fields has a value."""
        any_present = np.zeros(self._count, bool)
        for member, place in fields:
            if member.kind == "list":
                if not place[2]:  # a level's own orders are in another file
                    self._write_list(at, member)
            else:
                values, present = self._value(member, place)
                any_present |= present
                if member.is_text:
                    matrix, lengths = values
                    if matrix.size:
                        self._put(self._describe(at, lengths, "<u2", matrix.shape[1]), matrix)
                else:
                    dtype = member.field.dtype
                    null = (
                        np.iinfo(dtype).min
                        if member.field.nullable
                        else _NULL_TIME * bool(member.field.clock)
                    )
                    self._put(at, np.where(present, values, null).astype(dtype))
            at += member.wire_size
        return any_present

    def _write_list(self, at: int, member: Member) -> None:
        ranks = [rank + 1 for name, rank, item in self._binding.columns if name == member.name and item]
        size, counts = wire_size(member.items), np.zeros(self._count, np.int64)
        start = self._describe(at, counts, "<u4", size * max(ranks, default=0))
        for rank in range(max(ranks, default=0)):
            fields = [(item, (member.name, rank, item.name)) for item in member.items]
            counts[self._write(start + rank * size, fields)] = rank + 1
        self._put(at, counts.astype("<u4"))

    def _value(self, member: Member, place: Place) -> tuple[Any, Mask]:
        if (column := self._binding.columns.get(place)) is not None:
            return self._read(member, column)
        zeros = np.zeros(self._count, np.int64)
        return (np.zeros((self._count, 0), np.uint8), zeros) if member.is_text else zeros, zeros != 0

    def _read(self, member: Member, column: int) -> tuple[Any, Mask]:
        try:
            values, present = self._parse(member, column)
            if member.name in self._never_empty:
                cells.require(present, "a value")
        except cells.BadCellError as bad:
            bad.column = column
            raise
        return values, present

    def _parse(self, member: Member, column: int) -> tuple[Any, Mask]:
        texts, field = self._block.table.column(column).combine_chunks(), member.field
        if member.is_text:
            if member.name == "md_stream_id":
                texts = cells.codes(texts, 3)
            elif member.name == "security_id_source":
                texts = cells.codes(texts, 0)
            elif member.name == self._message.code:
                texts = cells.codes(texts, _CODE_DIGITS.get(self._message.market, 0))
            else:
                texts = pc.utf8_trim(texts, " \t\0")
            # One byte more than the field keeps, so that the decoder flags what it cuts.
            matrix, lengths = cells.text_matrix(texts, field.dtype.itemsize + 1)
            return (matrix, np.minimum(lengths, matrix.shape[1])), lengths > 0
        if field.clock:
            return cells.times(texts) if member.kind == "time" else cells.dates(texts)
        if member.name in _CHARACTERS:
            return cells.characters(texts, field.dtype)
        return cells.numbers(
            texts, field.scale, field.dtype, partial(self._warn_rounded, column, field.scale)
        )

    def _warn_rounded(self, column: int, scale: int, row: int) -> None:
        if column not in self._rounded:
            self._rounded.add(column)
            place = self._rows.place(self._block.lines[row], column)
            problem = f"the field has {len(str(scale)) - 1} decimals, so this and any like it are rounded"
            warn(f"{place}: {problem}")

    def _queues(self, local_times: Int64s) -> npt.NDArray[np.void]:
        time, code, side, price, volume, orders, *_, listed = self._message.members
        records = np.zeros(self._count, ORDER_QUEUE.dtype)

        def value(member: Member) -> Any:
            return self._value(member, (member.name, 0, ""))[0]

        def text(member: Member) -> npt.NDArray[np.bytes_]:
            padded = np.pad(value(member)[0], ((0, 0), (0, 1)))
            return padded.view(f"S{padded.shape[1]}").ravel()

        for name, digits in (("ts_recv", local_times), ("ts_event", value(time))):
            records[name] = to_epoch_ns(digits, "HHMMSSsss", self._midnight_ns)
        records["symbol"] = np.char.add(text(code), f".{self._message.market}".encode())
        sides = np.char.upper(text(side))
        if not (is_side := np.isin(sides, (b"B", b"S"))).all():
            raise cells.BadCellError(int(is_side.argmin()), "B or S", self._binding.columns[side.name, 0, ""])
        records["side"], records["price"] = sides, value(price)
        records["qty"], records["num_orders"] = value(volume), value(orders)
        for rank in range(QUEUED_ORDERS):
            quantities, present = self._value(listed.items[0], (listed.name, rank, listed.items[0].name))
            records["order_qty"][:, rank] = quantities
            records["order_count"][present] = rank + 1
        return records
