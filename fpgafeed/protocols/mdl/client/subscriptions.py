"""Which messages to ask of an MDL server."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fpgafeed.catalog.types import WIRE_TYPES, check_types, is_mdl, mdl_types
from fpgafeed.errors import FeedError
from fpgafeed.protocols.mdl.client.url import MdlFeed, MessageId, message_id, type_name
from fpgafeed.protocols.mdl.wire import PAIRS

KNOWN = frozenset(map(message_id, mdl_types()))
# These are retired or seldom needed, so a refusal is no news.
OPTIONAL = frozenset({(4, 17), (4, 18), (4, 19), (6, 45), (6, 46)})
TICKS = ((4, 24), (4, 21), (6, 33), (6, 36), (6, 43), (6, 44), *sorted(OPTIONAL))
SNAPSHOTS = ((4, 4), (4, 6), (4, 20), (6, 28), (6, 29), (6, 42))
# Each pair shares its channels' numbers. One half alone would pass for a feed filtered by symbol.
_PAIRS = [tuple(map(message_id, pair)) for pair in PAIRS]
_OTHER_HALF = {half: other for pair in _PAIRS for half, other in (pair, pair[::-1])}


@dataclass(frozen=True)
class Subscriptions:
    """What to ask for, and which refusals are fatal."""

    messages: tuple[MessageId, ...]
    required: frozenset[MessageId]
    needs_pairs: bool

    def without(self, refused: Collection[MessageId]) -> list[MessageId]:
        halves = {_OTHER_HALF.get(message) for message in refused} if self.needs_pairs else set()
        return [message for message in self.messages if message not in refused and message not in halves]


def subscriptions(feed: MdlFeed, types: Sequence[str] | None) -> Subscriptions:
    """The messages that the URL lists, or else those that `types` are made from."""
    check_types(map(type_name, feed.messages))
    named = [message_id(name) for name in types or () if is_mdl(name)]
    made = {name for name in types or () if not is_mdl(name)} - {"event", *WIRE_TYPES}
    derived = sorted(made - {"tick", "depth"})
    if feed.messages:
        for half in feed.messages if derived else ():
            if (other := _OTHER_HALF.get(half, half)) not in feed.messages:
                raise FeedError(f"{feed}: {derived[0]} needs both orders and trades; add {type_name(other)}")
        return Subscriptions(feed.messages, frozenset(feed.messages), bool(derived))
    everything = types is None or derived
    ticks = TICKS if everything or "tick" in made else ()
    snapshots = SNAPSHOTS if everything or "depth" in made else ()
    if not (messages := tuple(dict.fromkeys([*named, *ticks, *snapshots]))):
        raise FeedError(f"{feed} has none of the types named; add one such as tick or mdl.6.33")
    required = {*named, *(_OTHER_HALF.get(message, message) for message in named if derived)}
    return Subscriptions(messages, frozenset(required), bool(derived))
