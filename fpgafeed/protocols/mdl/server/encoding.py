"""`mdl.S.M` records back into messages, a whole array at a time."""

import numpy as np

from fpgafeed.protocols.mdl import wire as mdl_wire
from fpgafeed.protocols.mdl.client.system import BINARY, HEAD, VERSION
from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import Member, wire_size
from fpgafeed.records.layout import Bytes, Records, Values


def encode(message: Message, records: Records) -> Bytes:
    """A row for each record. Rows are of one size, since each has room for the longest text and list."""
    body = _Body(records, HEAD.size + wire_size(message.members))
    body.write(message.members, records[:, None], HEAD.size, "")
    heads = np.empty((len(records), 1), mdl_wire.HEAD)
    heads[:] = HEAD.size, body.size, BINARY, message.service, VERSION, message.message_id, 0, 0
    heads["local_time"][:, 0], heads["sequence_id"][:, 0] = records["local_time"], records["seq_no"]
    rows = np.zeros((len(records), body.size), np.uint8)
    for at, stride, values in [(0, 0, heads), *body.pieces]:
        if values.size:
            np.ndarray(values.shape, values.dtype, rows, at, (body.size, stride))[...] = values
    return rows


class _Body:
    """Gathers what goes where. Values have a row for each message and a column for each item of a list."""

    def __init__(self, records: Records, size: int) -> None:
        self._records, self.size = records, size
        self.pieces: list[tuple[int, int, Values]] = []

    def write(self, members: tuple[Member, ...], items: Values, at: int, prefix: str) -> None:
        stride = wire_size(members)

        def column(name: str) -> Values:
            return items[name] if items.dtype.names else items  # an item of one field is stored bare

        for member in members:
            places = at + stride * np.arange(items.shape[1])
            if member.kind == "list":
                counts = column(f"{member.name}_count").astype("u4")
                starts = self._write_list(member, counts, prefix + member.name)
                self.pieces += [(at, stride, counts), (at + 4, stride, (starts - places).astype("u4"))]
            elif member.is_text:
                texts = column(member.name)
                lengths = np.char.str_len(texts).astype("u2")
                width = int(lengths.max(initial=0)) + 1
                self.pieces.append((self.size, width, texts.astype(f"S{width}")))
                offsets = (self.size + width * np.arange(len(places)) - places).astype("u4")
                self.pieces += [(at, stride, lengths), (at + 2, stride, offsets * (lengths > 0))]
                self.size += width * len(places)
            else:
                self.pieces.append((at, stride, column(member.name)))
            at += member.wire_size

    def _write_list(self, member: Member, counts: Values, name: str) -> Values:
        """Returns where each list starts. The lists inside a list's items share one array."""
        ends, start, item_size = np.cumsum(counts, axis=1, dtype=np.int64), self.size, wire_size(member.items)
        if member.items and (longest := int(ends.max(initial=0))):
            self.size += longest * item_size
            self.write(member.items, self._records[name][:, :longest], start, f"{name}_")
        starts: Values = start + (ends - counts) * item_size
        return starts
