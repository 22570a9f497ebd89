"""The rows of a CSV backup as the binary messages that they were printed from."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow.compute as pc

from fpgafeed.errors import FeedError, warn
from fpgafeed.market.clocks import Int64s, to_epoch_ns
from fpgafeed.protocols.mdl.files import cells, spellings
from fpgafeed.protocols.mdl.files.columns import SEQ_NO, Place
from fpgafeed.protocols.mdl.files.header import Header
from fpgafeed.protocols.mdl.files.messages import QUEUE_RECORD, Messages, midnights_ns
from fpgafeed.protocols.mdl.files.rows import Block, CsvRows
from fpgafeed.protocols.mdl.layouts.codes import CODES
from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import Member, wire_size
from fpgafeed.protocols.mdl.wire import BINARY, HEAD, PAIRS, VERSION
from fpgafeed.records.layout import Bytes, Mask
from fpgafeed.records.ticks import ORDER_QUEUE, QUEUED_ORDERS
from fpgafeed.text import printable

_NULL_TIME = 0xFFFFFFFF
_CHARACTERS = ("side", "ord_type", "exec_type")
_NOT_IN_A_TICK = ("data_status", "md_stream_id", "security_id_source", "trade_money", "trade_bs_flag")
_LOCAL_TIME, _SEQ_NO = Member("local_time", "time"), Member("seq_no", "i8")


def _needed_for_a_tick(message: Message) -> set[str]:
    """An empty cell would become a 0, and spoil a book unseen."""
    members = [member for member in message.members if member.name not in _NOT_IN_A_TICK]
    if any(message.name in pair for pair in PAIRS):
        return {member.name for member in members}
    if any(member.name == "tick_bs_flag" for member in members):  # these carry status too, with no price
        return {member.name for member in members if not member.field.nullable}
    return set()


@contextmanager
def _in_column(column: int) -> Iterator[None]:
    try:
        yield
    except cells.BadCellError as bad:
        bad.column = column
        raise


class Packer:
    """Iterates over a file's blocks. A bad cell is raised after the rows above it.

    A date in the cells overrides `date`, unless that `is_given` by the user. A day that `has_orders` of
    Shanghai needs the BizIndex of its trades.
    """

    def __init__(
        self, rows: CsvRows, header: Header, date: int, *, is_given: bool = False, has_orders: bool = False
    ) -> None:
        self._rows, self._binding, self._date = rows, header.binding, date
        self._date_is_given, self._has_orders = is_given, has_orders
        self._message = message = header.binding.message
        self._never_empty = {message.code, *_needed_for_a_tick(message)}
        self._codes = CODES.get(message.ids)
        self._noted: set[int] = set()
        self._lacks_biz_index: bool | None = None  # the first row decides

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
        self._values: dict[Place, tuple[Any, Mask]] = {}
        local_times, dates = self._local_times(), self._dates()
        if self._binding.type == "order_queue":
            data = self._queues(local_times, np.where(dates, dates, self._date)).view(np.uint8)
            ends = np.arange(self._count + 1) * ORDER_QUEUE.dtype.itemsize
            messages = Messages.plain(data, ends, local_times, QUEUE_RECORD)
        else:
            messages = self._messages(local_times)
        messages.rows["date"] = dates
        return messages

    def _local_times(self) -> Int64s:
        column, own_column = self._binding.time_column, self._binding.own_time_column
        times, present = self._read(_LOCAL_TIME, column)
        if not present.all():
            own_times, has_own = self._read(_LOCAL_TIME, own_column)
            self._require(own_column, present | has_own, "a value")
            self._note(column, int(present.argmin()), "where this is empty, the exchange's time is taken")
            times = np.where(present, times, own_times)
        return np.asarray(times, np.int64)

    def _dates(self) -> Int64s:
        """Those that the times have before them, and else 0."""
        dates = np.zeros(self._count, np.int64)
        for column in dict.fromkeys((self._binding.own_time_column, self._binding.time_column)):
            with _in_column(column):
                found = cells.dates_of_times(self._texts(column))
            if found is not None:
                dates = np.where(found, found, dates)
        if (differs := (dates != 0) & (dates != self._date)).any():
            row = int(differs.argmax())
            taken = "the date that was given" if self._date_is_given else "the row's"
            problem = f"the row is dated {dates[row]}, not {self._date}; {taken} is taken"
            self._note(self._binding.own_time_column, row, problem)
        return np.zeros_like(dates) if self._date_is_given else dates

    def _messages(self, local_times: Int64s) -> Messages:
        if self._message.ids == "4.18":
            self._number_trades()
        self._check_codes()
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

    def _number_trades(self) -> None:
        """Before 2021-04-26 Shanghai's trades had no BizIndex, and no orders to share it with."""
        place, columns = ("biz_index", 0, ""), self._binding.columns
        column = columns.get(place, index_column := columns["trade_index", 0, ""])
        if self._lacks_biz_index is None:
            first = cells.codes(self._texts(column)[:1], 0)[0].as_py()
            self._lacks_biz_index = place not in columns or first in (None, "0")
        if self._lacks_biz_index:
            if self._has_orders:
                need = "a BizIndex, to put the trades among the day's orders; or read this file alone"
                raise cells.BadCellError(0, need, column)
            self._note(column, 0, "these trades have no BizIndex, so TradeIndex is taken for it")
            self._values[place] = self._read(Member("trade_index", "i4"), index_column)

    def _check_codes(self) -> None:
        """The decoder would drop such a tick, but only here can its cell be named."""
        if (known := self._codes) is None:
            return
        members = {member.name: member for member in self._message.members}
        price = next(name for name in members if name.endswith(("price", "last_px")))
        column_of = {name: column for (name, _, _), column in self._binding.columns.items()}

        characters = {}
        for name in filter(None, (known.kind_field, known.side_field)):
            values = self._value(members[name], (name, 0, ""))[0]
            if members[name].is_text:
                matrix, lengths = values
                values = matrix[:, 0] * (lengths == 1) if matrix.size else lengths
            characters[name] = values

        def among(name: str, choices: str) -> Mask:
            found = np.zeros(self._count, bool)
            for choice in choices.encode():  # several times faster than np.isin
                found |= characters[name] == choice
            return found

        is_status = needs_side = np.zeros(self._count, bool)
        if kind := known.kind_field:
            self._require(column_of[kind], among(kind, known.kinds), spellings.expected(known, kind))
            is_status, needs_side = among(kind, "S"), among(kind, known.sided)
            has_price = self._value(members[price], (price, 0, ""))[1] | is_status
            self._require(column_of[price], has_price | ~among(kind, known.priced), "a value")
            if not has_price.all():
                self._note(column_of[price], int(has_price.argmin()), "a cancel without a price is given 0")
        if side := known.side_field:
            has_none = among(side, "N") | ~self._value(members[side], (side, 0, ""))[1]
            is_good = among(side, known.sides) | is_status | (has_none & ~needs_side)
            self._require(column_of[side], is_good, spellings.expected(known, side))

    def _require(self, column: int, good: Mask, expected: str) -> None:
        with _in_column(column):
            cells.require(good, expected)

    def _texts(self, column: int) -> cells.Texts:
        texts = self._block.table.column(column)
        return texts.chunk(0) if texts.num_chunks == 1 else texts.combine_chunks()  # which would copy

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
        if place in self._values:
            return self._values[place]
        if (column := self._binding.columns.get(place)) is not None:
            return self._values.setdefault(place, self._read(member, column))
        zeros = np.zeros(self._count, np.int64)
        return (np.zeros((self._count, 0), np.uint8), zeros) if member.is_text else zeros, zeros != 0

    def _read(self, member: Member, column: int) -> tuple[Any, Mask]:
        with _in_column(column):
            values, present = self._parse(member, column)
            if member.name in self._never_empty:
                cells.require(present, "a value")
        return values, present

    def _parse(self, member: Member, column: int) -> tuple[Any, Mask]:
        texts, field = self._texts(column), member.field
        note = partial(self._note, column)
        is_code = self._codes is not None and member.name in (self._codes.kind_field, self._codes.side_field)
        if is_code:
            if self._binding.is_old:  # where 0 is a trade, and C a cancel
                texts = pc.replace_substring(pc.replace_substring(cells.codes(texts, 0), "0", "F"), "C", "4")
            texts = spellings.letters(texts, member.name, note)
        if member.is_text:
            if member.name == "md_stream_id":
                texts = cells.codes(texts, 3)
            elif member.name == "security_id_source":
                texts = cells.codes(texts, 0)
            elif member.name == self._message.code:
                texts = spellings.security_codes(texts, self._message.market, note)
            elif not is_code:
                texts = pc.utf8_trim(texts, " \t\0")
            # One byte more than the field keeps, so that the decoder flags what it cuts.
            matrix, lengths = cells.text_matrix(texts, field.dtype.itemsize + 1)
            return (matrix, np.minimum(lengths, matrix.shape[1])), lengths > 0
        if field.clock:
            return cells.times(texts) if member.kind == "time" else cells.dates(texts)
        if is_code:
            matrix, lengths = cells.text_matrix(texts, 1)
            return matrix.sum(1, np.int64) * (lengths == 1), lengths > 0
        if member.name in _CHARACTERS:
            return cells.characters(texts, field.dtype)
        return cells.numbers(
            texts, field.scale, field.dtype, partial(self._warn_rounded, column, field.scale)
        )

    def _warn_rounded(self, column: int, scale: int, row: int) -> None:
        problem = f"the field has {len(str(scale)) - 1} decimals, so this and any like it are rounded"
        self._note(column, row, problem)

    def _note(self, column: int, row: int, what: str) -> None:
        """Warn, once for each column."""
        if column not in self._noted:
            self._noted.add(column)
            warn(f"{self._rows.place(self._block.lines[row], column)}: {printable(what)}")

    def _queues(self, local_times: Int64s, dates: Int64s) -> npt.NDArray[np.void]:
        time, code, side, price, volume, orders, *_, listed = self._message.members
        records = np.zeros(self._count, ORDER_QUEUE.dtype)

        def value(member: Member) -> Any:
            return self._value(member, (member.name, 0, ""))[0]

        def text(member: Member) -> npt.NDArray[np.bytes_]:
            padded = np.pad(value(member)[0], ((0, 0), (0, 1)))
            return padded.view(f"S{padded.shape[1]}").ravel()

        for name, digits in (("ts_recv", local_times), ("ts_event", value(time))):
            records[name] = to_epoch_ns(digits, "HHMMSSsss", midnights_ns(dates))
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
