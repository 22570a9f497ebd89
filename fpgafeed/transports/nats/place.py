"""How far a consumer has read. A named consumer keeps it in the server, as JSON."""

import json
from dataclasses import asdict, dataclass, field, replace
from typing import Self

from fpgafeed.errors import FeedError
from fpgafeed.transports.nats.messages import LARGEST_NUMBER

VERSION = 1


@dataclass
class Place:
    """Exact to the record, even in the middle of a message."""

    stream: str
    seq: int  # of the message that is being read, or comes next
    relay: int = 0  # whose records `expected` counts; 0 before the first message
    expected: dict[str, int] = field(default_factory=dict)  # by type: the number of the next record
    joining: bool = False  # what came before the first message is no loss
    not_before_ns: int | None = None

    def copy(self) -> Self:
        return replace(self, expected=dict(self.expected))

    def to_json(self) -> bytes:
        return json.dumps({"version": VERSION, **asdict(self)}).encode()

    @classmethod
    def from_json(cls, text: bytes, whose: str) -> Self:
        try:
            fields = json.loads(text)
            version = fields.pop("version")
            if version <= VERSION:
                place = cls(**fields)
                counts = (place.seq, *place.expected.values())
                if all(type(count) is int and 0 <= count < LARGEST_NUMBER for count in counts):
                    return place
        except (ValueError, TypeError, KeyError, AttributeError):
            version = VERSION
        if version > VERSION:
            raise FeedError(f"the place of {whose} has version {version}, newer than ours; upgrade fpgafeed")
        raise FeedError(f"the place of {whose} is damaged; give the consumer a new name, and a start")
