"""The name of an MDL feed: `mdl://HOST:PORT[?messages=S.M,...&mac=ADDRESS&heartbeat_s=N]`."""

import re
from dataclasses import dataclass, field
from typing import ClassVar

from fpgafeed.errors import FeedError

MessageId = tuple[int, int]  # the service and the message

TOKEN_VARIABLE = "FPGAFEED_MDL_TOKEN"
DEFAULT_HEARTBEAT_S, LONGEST_HEARTBEAT_S = 10, 3600

_URL = re.compile(
    r"mdl://(?:(?P<host>[\w.-]{1,253})|\[(?P<ipv6>[0-9a-f:.]{2,45})\]):(?P<port>\d{1,9})/?(?:\?(?P<query>.*))?",
    re.ASCII | re.IGNORECASE,
)
_VALUES = {
    "messages": (r"(mdl\.)?\d{1,3}\.\d{1,4}(,(mdl\.)?\d{1,3}\.\d{1,4})*", "messages=6.33,6.36"),
    "mac": (r"off|[0-9a-f]{2}(:[0-9a-f]{2}){5}", "mac=02:42:a5:6d:f3:c4 or mac=off"),
    "heartbeat_s": (r"\d{1,4}", f"heartbeat_s=10, in whole seconds from 1 to {LONGEST_HEARTBEAT_S}"),
}
_WHERE_TOKENS_GO = (
    f"a token never goes in the URL, where logs and `ps` would show it: put it in {TOKEN_VARIABLE}, "
    "or in a file named by --mdl-token-file"
)


@dataclass(frozen=True)
class MdlFeed:
    """A `ServerFeed`."""

    scheme: ClassVar[str] = "mdl"
    host: str
    port: int
    messages: tuple[MessageId, ...] = ()  # if empty, they follow from the types
    mac: str | None = field(default=None, compare=False)  # None is that of the interface in use
    heartbeat_s: int = field(default=DEFAULT_HEARTBEAT_S, compare=False)

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        listed = ",".join(f"{service}.{message}" for service, message in self.messages)
        return f"mdl://{host}:{self.port}" + (f"?messages={listed}" if listed else "")


def parse_mdl_feed(text: str) -> MdlFeed:
    """No error repeats the text, which may hold a token by mistake."""
    if not (match := _URL.fullmatch(text.strip())):
        hint = _WHERE_TOKENS_GO if "@" in text else "it has no B line, so give other feeds separately"
        raise FeedError(f"bad MDL feed: write mdl://HOST:PORT, such as mdl://127.0.0.1:9010; {hint}")
    if not 0 < int(match["port"]) < 65536:
        raise FeedError("bad MDL feed: the port must be from 1 to 65535")
    given: dict[str, str] = {}
    for pair in filter(None, (match["query"] or "").lower().split("&")):
        key, _, value = pair.partition("=")
        if key not in _VALUES:
            raise FeedError(f"bad MDL feed: its options are {', '.join(_VALUES)}; {_WHERE_TOKENS_GO}")
        if key in given or not re.fullmatch(_VALUES[key][0], value, re.ASCII):
            raise FeedError(f"bad MDL feed: give {key} once, as in {_VALUES[key][1]}")
        given[key] = value
    heartbeat_s = int(given.get("heartbeat_s", DEFAULT_HEARTBEAT_S))
    if not 0 < heartbeat_s <= LONGEST_HEARTBEAT_S:
        raise FeedError(f"bad MDL feed: write {_VALUES['heartbeat_s'][1]}")
    messages = dict.fromkeys(message_id(name) for name in given.get("messages", "").split(",") if name)
    host = match["host"] or match["ipv6"]
    return MdlFeed(host, int(match["port"]), tuple(messages), given.get("mac"), heartbeat_s)


def message_id(name: str) -> MessageId:
    """Of "6.33" or "mdl.6.33"."""
    service, message = name.removeprefix("mdl.").split(".")
    return int(service), int(message)


def type_name(message: MessageId) -> str:
    """The inverse of `message_id`."""
    return f"mdl.{message[0]}.{message[1]}"
