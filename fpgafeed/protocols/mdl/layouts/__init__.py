"""Every MDL message by name. Only what reads or names MDL imports this.

It may import `records`, `market` and other layouts.
"""

from fpgafeed.protocols.mdl.layouts import bars, futures, other_markets, shanghai, shenzhen, system
from fpgafeed.protocols.mdl.layouts.message import Message

_DECLARED = [
    message
    for part in (system, shanghai, shenzhen, futures, other_markets, bars)
    for message in part.MESSAGES
]
MESSAGES: dict[str, Message] = {
    message.name: message for message in sorted(_DECLARED, key=lambda m: (m.service, m.message_id))
}
# The types that are delivered: all but the messages that run a connection.
TYPES = tuple(name for name, message in MESSAGES.items() if message.service != system.SERVICE)
