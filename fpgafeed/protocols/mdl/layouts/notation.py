"""The short notation in which a message's fields are declared.

A word that ends in a colon is the type of the names after it: `i4`, `u4`, `i8`, `u8`, `time` and `date`;
`fN` and `dN`, which are 4 and 8 bytes with N decimals; and `sN`, text of which we keep N bytes.
`name[N]( ... )` is a list, of which we keep N items.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from fpgafeed.records.layout import DATE, Field

TIME = "HHMMSSsss"
TEXT_DESCRIPTOR, LIST_DESCRIPTOR = 6, 8


@dataclass(frozen=True)
class Member:
    """A field as it is sent. `kind` is a type of the notation, or "list"."""

    name: str
    kind: str
    capacity: int = 0
    items: tuple["Member", ...] = ()

    @cached_property
    def field(self) -> Field:
        """How a single value is stored."""
        letter, number = self.kind[0], self.kind[1:]
        if self.kind in ("time", "date"):
            return Field(self.name, "u4", clock=TIME if self.kind == "time" else DATE)
        if letter in "fd":
            return Field(self.name, "i4" if letter == "f" else "i8", 10 ** int(number), nullable=True)
        return Field(self.name, f"S{number}" if letter == "s" else self.kind)

    @property
    def is_text(self) -> bool:
        return self.kind.startswith("s")

    @property
    def wire_size(self) -> int:
        if self.kind == "list":
            return LIST_DESCRIPTOR
        return TEXT_DESCRIPTOR if self.is_text else self.field.dtype.itemsize


def wire_size(members: tuple[Member, ...]) -> int:
    """Of the fixed part of a body or a list item."""
    return sum(member.wire_size for member in members)


@cache
def parse(declaration: str) -> tuple[Member, ...]:
    """The fields of a declaration, in the order sent."""
    return tuple(_members(iter(declaration.replace("(", "( ").replace(")", " )").split())))


def numbered(fields: str, count: int = 5) -> str:
    """`fields` again and again, with 1, 2 and so on for each `#`."""
    return " ".join(fields.replace("#", str(number + 1)) for number in range(count))


def sides(names: str, item: str, capacity: int = 10) -> str:
    """A list for each name, all with the same items."""
    return " ".join(f"{name}[{capacity}]({item})" for name in names.split())


def _members(words: Iterator[str]) -> Iterator[Member]:
    kind = ""
    for word in words:
        if word == ")":
            return
        if word.endswith(":"):
            kind = word[:-1]
        elif word.endswith("]("):
            name, capacity = word[:-2].split("[")
            yield Member(name, "list", int(capacity), tuple(_members(words)))
        else:
            yield Member(word, kind)
