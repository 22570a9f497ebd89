"""The name of a stream: `nats://[USER[:PASSWORD]@]HOST[:PORT][,HOST[:PORT]...]/NAME[?OPTION=VALUE&...]`."""

import os
import re
import ssl
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote

from fpgafeed.errors import FeedError

PASSWORD_VARIABLE = "FPGAFEED_NATS_PASSWORD"
TOKEN_VARIABLE = "FPGAFEED_NATS_TOKEN"
DEFAULT_PORT = 4222
NAME = r"[A-Za-z0-9_-]{1,64}"

_URL = re.compile(
    rf"(?i:nats)://(?:(?P<login>[^/?]*)@)?(?P<servers>[^/?@]+)/(?P<name>{NAME})(?:\?(?P<query>.*))?"
)
_SERVER = re.compile(r"(?P<host>[\w.-]{1,253}|\[[0-9A-Fa-f:.]{2,45}\])(?::(?P<port>\d{1,5}))?", re.ASCII)
_FILES = ("creds", "nkey", "tls_ca", "tls_cert", "tls_key")
_FORM = "write nats://HOST:PORT/NAME, where NAME has up to 64 letters, digits, '_' or '-'"


@dataclass(frozen=True)
class StreamUrl:
    """A stream on some servers, and the subjects that go with its name."""

    servers: tuple[str, ...]
    name: str
    login: str = field(default="", compare=False, repr=False)
    options: dict[str, str] = field(default_factory=dict, compare=False)

    def __str__(self) -> str:
        """Without the credentials."""
        return f"nats://{','.join(self.servers)}/{self.name}"

    @property
    def subject(self) -> str:
        return f"fpgafeed.{self.name}.frames"

    @property
    def bucket(self) -> str:
        """Where named consumers keep their places."""
        return f"fpgafeed_{self.name}"

    def presence(self, consumer: str | None = None) -> str:
        """The subject on which the running relay, or a named consumer, answers."""
        return f"fpgafeed.{self.name}." + ("relay" if consumer is None else f"consumer.{consumer}")

    def client_options(self) -> dict[str, Any]:
        """Credentials and TLS, as nats-py takes them."""
        user, colon, password = map(unquote, self.login.partition(":"))
        password = password if colon else os.environ.get(PASSWORD_VARIABLE, "")
        if user and password:
            login: dict[str, Any] = {"user": user, "password": password}
        else:
            login = {"token": user or os.environ.get(TOKEN_VARIABLE) or None}
        files = {"user_credentials": self.options.get("creds"), "nkeys_seed": self.options.get("nkey")}
        return {**login, **files, "tls": self._tls_context()}

    def _tls_context(self) -> ssl.SSLContext | None:
        if not any(key.startswith("tls") for key in self.options):
            return None
        try:
            context = ssl.create_default_context(cafile=self.options.get("tls_ca"))
            if "tls_cert" in self.options:
                context.load_cert_chain(self.options["tls_cert"], self.options.get("tls_key"), password="")
        except OSError as error:
            raise FeedError(
                f"cannot use the TLS files of {self}: {error}; give PEM files, and a key with no passphrase"
            ) from None
        return context


def parse_stream_url(text: str) -> StreamUrl:
    """No error repeats the text, which may hold a password."""
    if not (match := _URL.fullmatch(text.strip())):
        raise FeedError(f"bad NATS URL: {_FORM}")
    servers = []
    for server in map(_SERVER.fullmatch, match["servers"].split(",")):
        if not server or not 0 < (port := int(server["port"] or DEFAULT_PORT)) < 65536:
            raise FeedError(f"bad host or port in a NATS URL: {_FORM}")
        servers.append(f"{server['host']}:{port}")
    options: dict[str, str] = {}
    for pair in filter(None, (match["query"] or "").split("&")):
        key, _, value = pair.partition("=")
        if key in options or not (key in _FILES or pair == "tls=on"):
            raise FeedError(f"bad NATS URL: its options are tls=on, {'=FILE, '.join(_FILES)}=FILE, each once")
        options[key] = os.path.expanduser(unquote(value))
        if key in _FILES and not (os.path.isfile(options[key]) and os.access(options[key], os.R_OK)):
            raise FeedError(f"bad NATS URL: its {key} is not a file that can be read; check the path")
    if "tls_key" in options and "tls_cert" not in options:
        raise FeedError("bad NATS URL: tls_key needs tls_cert beside it")
    return StreamUrl(tuple(servers), match["name"], match["login"] or "", options)
