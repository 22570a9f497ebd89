"""Connects to an MDL server and logs on."""

import os
import socket
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from fpgafeed.errors import FeedError
from fpgafeed.protocols.interface import TokenFile
from fpgafeed.protocols.mdl.client import system
from fpgafeed.protocols.mdl.client.url import TOKEN_VARIABLE, MdlFeed, MessageId
from fpgafeed.text import printable

LOGON_TIMEOUT_S = 10.0
# A server that does not check MAC addresses may never answer, so a later refusal is an event.
MAC_ANSWER_S = 0.5
LONGEST_TOKEN = 1024
MOST_EARLY_BYTES = 1 << 20
NO_MAC = "00:00:00:00:00:00"
_SIOCGIFADDR = 0x8915


def read_token(path: TokenFile) -> bytes:
    """From the file if one is named, else from the environment; empty if neither has one."""
    if path is None:
        token, place = os.fsencode(os.environ.get(TOKEN_VARIABLE, "")).strip(), TOKEN_VARIABLE
    else:
        place = "the MDL token file"  # not its name, in case that is the token itself
        try:
            with open(os.fspath(path), "rb") as file:
                token = file.read(4 * LONGEST_TOKEN).removeprefix(b"\xef\xbb\xbf").strip()
        except OSError as error:
            raise FeedError(f"cannot read {place}: {error.strerror}; check its path and mode") from None
        if not token:
            raise FeedError(f"{place} is empty; put the token in it")
    if len(token) > LONGEST_TOKEN or not all(32 <= byte < 127 for byte in token):
        raise FeedError(
            f"{place} must hold the token alone: one line of up to {LONGEST_TOKEN} ASCII characters"
        )
    return token


class Connection:
    """A socket until it is logged on. Each failure is a `FeedError` that leaves the feed unnamed."""

    def __init__(self, feed: MdlFeed, token: bytes) -> None:
        self._feed, self._token = feed, token
        self._early, self._buffer = bytearray(), bytearray()
        try:
            self.socket = socket.create_connection((feed.host, feed.port), LOGON_TIMEOUT_S)
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise FeedError(f"cannot connect: {cause}; check the host, the port and the server") from None
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    @property
    def unread(self) -> bytes:
        """What came with the answers, for the decoder."""
        return bytes(self._early + self._buffer)

    def log_on(self, messages: Iterable[MessageId]) -> tuple[int, dict[MessageId, int]]:
        """The return code, and each message's status."""
        self._send(system.write_logon(self._token, messages, self._feed.heartbeat_s))
        if not (answer := self._await(system.LOGON_RESPONSE, LOGON_TIMEOUT_S)):
            raise FeedError(f"no answer to the logon in {LOGON_TIMEOUT_S:g} s; check that the port is MDL's")
        return system.read_logon_response(answer)

    def show_mac(self) -> None:
        if self._feed.mac == "off":
            return
        mac = self._feed.mac or mac_of(self.socket.getsockname()[0])
        answer = None
        # The logon stands, so what has come must reach the decoder, which then meets any trouble itself.
        with suppress(FeedError):
            self._send(system.write_logon_auth(mac))
            answer = self._await(system.AUTH_RESPONSE, MAC_ANSWER_S, data_will_do=True)
        passed, words = system.read_auth_response(answer) if answer else (True, b"")
        if not passed:
            said = printable(words.replace(self._token, b"...") if self._token else words)[:200]
            raise FeedError(
                f"the MAC check refused {mac}; register it with the vendor, or name another with "
                f"?mac=ADDRESS. The server says: {said or 'nothing more'}"
            )

    def _send(self, message: bytes) -> None:
        try:
            self.socket.sendall(message)
        except OSError as error:
            raise _cut_off(error.strerror) from None

    def _await(self, wanted: MessageId, patience_s: float, data_will_do: bool = False) -> bytes | None:
        ends_s = time.monotonic() + patience_s
        while True:
            while taken := system.take_message(self._buffer, MOST_EARLY_BYTES):
                if taken[0] == wanted:
                    return taken[1]
                if taken[0][0] != system.SYSTEM:
                    self._early += taken[1]
                if len(self._early) > MOST_EARLY_BYTES:
                    raise FeedError("the server sends data but no answer to the logon; ask the vendor")
            if (data_will_do and self._early) or (left_s := ends_s - time.monotonic()) <= 0:
                return None
            try:
                self.socket.settimeout(left_s)
                piece = self.socket.recv(65536)
            except TimeoutError:
                return None
            except OSError as error:
                raise _cut_off(error.strerror) from None
            if not piece:
                raise _cut_off("closed by the server")
            self._buffer += piece


def _cut_off(cause: str | None) -> FeedError:
    return FeedError(f"the connection ended during the logon: {cause}; check the port and the token")


def mac_of(address: str) -> str:
    """Of the interface that has this local address."""
    with suppress(OSError):
        return Path("/sys/class/net", _interface_with(address), "address").read_text().strip() or NO_MAC
    return NO_MAC


def _interface_with(address: str) -> str:
    import fcntl

    if ":" in address:
        digits = socket.inet_pton(socket.AF_INET6, address.partition("%")[0]).hex()
        rows = [row.split() for row in Path("/proc/net/if_inet6").read_text().splitlines()]
        return next((row[-1] for row in rows if row[0] == digits), "lo")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as asker:
        for _, name in socket.if_nameindex():
            with suppress(OSError):
                answer = fcntl.ioctl(asker, _SIOCGIFADDR, os.fsencode(name).ljust(40, b"\0"))
                if answer[20:24] == socket.inet_aton(address):
                    return name
    return "lo"
