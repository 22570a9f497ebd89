"""MDL's system messages, as a client and a server write and read them."""

import struct
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from fpgafeed.errors import FeedError
from fpgafeed.protocols.mdl.client.url import MessageId
from fpgafeed.protocols.mdl.wire import BINARY as BINARY
from fpgafeed.protocols.mdl.wire import VERSION as VERSION

SYSTEM = 2
LOGON, LOGON_RESPONSE, HEARTBEAT, LOGON_AUTH, AUTH_RESPONSE = ((SYSTEM, n) for n in (1, 2, 4, 16, 17))
MAC_CHECK = 1
OK, BAD_SERVICE, BAD_MESSAGE, BAD_VERSION, BAD_PASSWORD, NOT_AUTHORISED = range(6)
BAD_PARAMETER = 9

_LATER = "try again later"
_VENDOR = "ask the vendor what this server expects"
RETURN_CODES = {
    BAD_SERVICE: ("no such service", "check that this host and port carry that market"),
    BAD_MESSAGE: ("no such message", "check the message ids, and that this server carries them"),
    BAD_VERSION: ("wrong service version", f"we speak {VERSION}; {_VENDOR}"),
    BAD_PASSWORD: ("wrong token", "check FPGAFEED_MDL_TOKEN or --mdl-token-file"),
    NOT_AUTHORISED: ("not authorised", "check the token, and that its account covers this data"),
    6: ("too many users", "close another connection that uses this token"),
    7: ("out of resources", _LATER),
    8: ("bad field name", _VENDOR),
    BAD_PARAMETER: ("bad parameter", _VENDOR),
    10: ("undefined error", _VENDOR),
    11: ("timed out", _LATER),
    12: ("still in progress", _LATER),
    13: ("too many requests", f"subscribe to less, or {_LATER}"),
    14: ("server busy", _LATER),
}

HEAD = struct.Struct("<BIBBHHIQ")
_TEXT, _LIST = struct.Struct("<HI"), struct.Struct("<II")
_SERVICE = struct.Struct("<IIII")
_MOST_SUBSCRIPTIONS = 4096
_CLIENT_VERSION = 0  # in the range of the vendor's C++ clients, which take the binary encoding


@dataclass(frozen=True)
class Logon:
    """A client's request, as a server reads it."""

    token: bytes
    messages: dict[MessageId, int]  # each with its service's version
    encoding: int
    heartbeat_s: int


def explain(code: int) -> str:
    """A return code's meaning, and its fix."""
    meaning, fix = RETURN_CODES.get(code, ("a code that the reference does not list", _VENDOR))
    return f"{meaning} (code {code}); {fix}"


def take_message(buffer: bytearray, largest: int) -> tuple[MessageId, bytes] | None:
    """Remove the first message, and return its id and all its bytes. None until it is whole."""
    if buffer and buffer[0] != HEAD.size:
        raise FeedError("what came is not MDL; check the host and port")
    if len(buffer) < HEAD.size:
        return None
    _, size, encoding, service, _, message, _, _ = HEAD.unpack_from(buffer)
    if not HEAD.size <= size <= largest:
        raise FeedError(f"a message claims {size:,} bytes, and the limit is {largest:,}")
    if service == SYSTEM and encoding != BINARY:
        raise FeedError(f"a message has encoding {encoding}; ask the vendor for binary (1)")
    if len(buffer) < size:
        return None
    whole = bytes(buffer[:size])
    del buffer[:size]
    return (service, message), whole


def write_logon(token: bytes, messages: Iterable[MessageId], heartbeat_s: int) -> bytes:
    """A client's first message, which also subscribes."""
    body = bytearray(20) + struct.pack("<4I", BINARY, heartbeat_s, 3 * heartbeat_s, _CLIENT_VERSION)
    _put_services(body, dict.fromkeys(messages, ()))
    _put_text(body, 0, token)
    return _framed(LOGON, body)


def read_logon(whole: bytes) -> Logon:
    """The inverse of `write_logon`."""
    encoding, heartbeat_s = _unpack("<II", whole, HEAD.size + 20)
    messages = {message: version for message, version, _ in _services(whole, "<I")}
    return Logon(_text(whole, HEAD.size), messages, encoding, heartbeat_s)


def write_logon_response(code: int, statuses: Mapping[MessageId, int]) -> bytes:
    """A server's answer, with a status for each message that was asked for."""
    body = bytearray(20) + struct.pack("<I", code)
    _put_services(body, {message: (status,) for message, status in statuses.items()})
    return _framed(LOGON_RESPONSE, body)


def read_logon_response(whole: bytes) -> tuple[int, dict[MessageId, int]]:
    """The return code, and each message's status."""
    (code,) = _unpack("<I", whole, HEAD.size + 20)
    return code, {message: rest[0] for message, _, rest in _services(whole, "<II")}


def write_heartbeat() -> bytes:
    """What a server sends when it has nothing else to."""
    return _framed(HEARTBEAT, bytearray(4))


def write_logon_auth(mac: str) -> bytes:
    """A client's request for the check of its MAC address."""
    body = bytearray(struct.pack("<I6x", MAC_CHECK))
    _put_text(body, 4, mac.encode())
    return _framed(LOGON_AUTH, body)


def write_auth_passed() -> bytes:
    """A server's consent to a MAC address."""
    return _framed(AUTH_RESPONSE, bytearray(struct.pack("<II6x", MAC_CHECK, 1)))


def read_auth_response(whole: bytes) -> tuple[bool, bytes]:
    """Whether the check passed, and the server's words."""
    return _unpack("<I", whole, HEAD.size + 4) == (1,), _text(whole, HEAD.size + 8)


def _framed(message: MessageId, body: bytearray) -> bytes:
    return HEAD.pack(HEAD.size, HEAD.size + len(body), BINARY, message[0], VERSION, message[1], 0, 0) + body


def _put_text(body: bytearray, at: int, text: bytes) -> None:
    if text:
        _TEXT.pack_into(body, at, len(text), len(body) - at)
        body += text + b"\0"


def _put_services(body: bytearray, messages: Mapping[MessageId, tuple[int, ...]]) -> None:
    """Logon and its response both have this list at 12. An item is a message's id, then its values."""
    services = defaultdict(list)
    for (service, message), values in messages.items():
        services[service].append(struct.pack(f"<{1 + len(values)}I", message, *values))
    at = len(body)
    _LIST.pack_into(body, 12, len(services), at - 12)
    body += bytes(_SERVICE.size * len(services))
    for service, items in services.items():
        _SERVICE.pack_into(body, at, service, VERSION, len(items), len(body) - at - 8)
        body += b"".join(items)
        at += _SERVICE.size


def _services(whole: bytes, item: str) -> list[tuple[MessageId, int, list[int]]]:
    found = []
    for at in _items(whole, HEAD.size + 12, _SERVICE.size):
        service, version = _unpack("<II", whole, at)
        for place in _items(whole, at + 8, struct.calcsize(item)):
            message, *rest = _unpack(item, whole, place)
            found.append(((service, message), version, rest))
            if len(found) > _MOST_SUBSCRIPTIONS:
                raise FeedError(f"a system message lists over {_MOST_SUBSCRIPTIONS:,} subscriptions")
    return found


def _items(whole: bytes, at: int, size: int) -> range:
    count, offset = _unpack(_LIST.format, whole, at)
    if not (count and offset):
        return range(0)
    _check(whole, at + offset + count * size)
    return range(at + offset, at + offset + count * size, size)


def _text(whole: bytes, at: int) -> bytes:
    length, offset = _unpack(_TEXT.format, whole, at)
    if not (length and offset):
        return b""
    _check(whole, at + offset + length)
    return whole[at + offset : at + offset + length]


def _unpack(format: str, whole: bytes, at: int) -> tuple[int, ...]:
    _check(whole, at + struct.calcsize(format))
    return struct.unpack_from(format, whole, at)


def _check(whole: bytes, end: int) -> None:
    if end > len(whole):
        raise FeedError("a system message has a field or an offset outside its body")
