"""An MDL message, and the record that it becomes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

from fpgafeed.protocols.mdl.layouts.notation import TIME, Member, parse
from fpgafeed.records.layout import EPOCH_NS, Field, Layout
from fpgafeed.records.ticks import FLAGS, SYMBOL

HEAD = (
    Field("ts_recv", "i8", doc="receive time; in a file, its date and `local_time`", clock=EPOCH_NS),
    Field("index", "i8", doc="position in the stream across all wire types, from 0"),
    Field("seq_no", "i8", doc="the SequenceID, which counts for each type"),
    Field("local_time", "u4", doc="the vendor's LocalTime", clock=TIME),
    FLAGS,
)
# The `market` of a message that mixes Shanghai's, Shenzhen's and Beijing's securities.
MIXED = "*"
_CODES = ("security_id", "instru_id", "index_id", "index_code", "security_code", "ticker_symbol", "ticker")


@dataclass(frozen=True)
class Message:
    """`market` is the suffix of its symbols; without one, its records have no `symbol`.

    A snapshot has the `category` of its `depth`. `guess` says what the vendor's reference left open.
    """

    ids: str
    title: str
    declaration: str
    market: str = ""
    category: str = ""
    guess: str = ""

    @property
    def name(self) -> str:
        return f"mdl.{self.ids}"

    @property
    def service(self) -> int:
        return int(self.ids.split(".")[0])

    @property
    def message_id(self) -> int:
        return int(self.ids.split(".")[1])

    @property
    def members(self) -> tuple[Member, ...]:
        return parse(self.declaration)

    @cached_property
    def code(self) -> str:
        """The field that `symbol` is made from."""
        return [member.name for member in self.members if member.name in _CODES][-1] if self.market else ""

    @property
    def record(self) -> Layout:
        return _record(self.declaration, bool(self.market))


@cache
def _record(declaration: str, has_symbol: bool) -> Layout:
    fields = [*HEAD, *[SYMBOL] * has_symbol]
    for member in parse(declaration):
        if member.kind != "list":
            fields.append(member.field)
            continue
        fields += _list(member.name, member)
        # Room for a queue in each level would outgrow a frame, so the levels share one array.
        for inner in member.items:
            if inner.kind == "list":
                doc = f"those of each of `{member.name}` in turn"
                fields += _list(f"{member.name}_{inner.name}", inner, doc)
    return Layout("Mdl", tuple(fields))


def _list(name: str, member: Member, doc: str = "") -> Iterator[Field]:
    count = _count(name)
    yield count
    values = tuple(_count(item.name) if item.kind == "list" else item.field for item in member.items)
    if values:
        item = values[0] if len(values) == 1 else Field(name, Layout("Item", values))
        yield replace(item, name=name, doc=doc, count=member.capacity, counted_by=count.name)


def _count(name: str) -> Field:
    return Field(f"{name}_count", "u2", doc="how many are in use")
