"""CURVE keys for tcp, in ZeroMQ's certificate files."""

import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import zmq
from zmq.auth import create_certificates, load_certificate
from zmq.auth.thread import ThreadAuthenticator
from zmq.utils import z85

from fpgafeed.errors import FeedError
from fpgafeed.files.atomic import refuse_overwrite
from fpgafeed.text import printable

LARGEST_CERTIFICATE = 65536


def write_keys(name: str, *, force: bool) -> tuple[Path, Path]:
    """The public file and the secret one."""
    public, secret = Path(f"{name}.key"), Path(f"{name}.key_secret")
    for path in (public, secret):
        refuse_overwrite(path, force=force)
    try:
        # The folder is private, so the secret is never readable by others.
        with tempfile.TemporaryDirectory(dir=public.parent) as folder:
            new_public, new_secret = create_certificates(folder, "new")
            os.chmod(new_secret, 0o600)
            os.replace(new_secret, secret)
            os.replace(new_public, public)
    except OSError as error:
        raise FeedError(f"cannot write {printable(str(secret))}: {error.strerror}") from None
    return public, secret


def read_keys(path: Path) -> tuple[bytes, bytes | None]:
    """The public key, and the secret one if the file has it."""
    name = printable(str(path))
    try:
        if path.stat().st_size > LARGEST_CERTIFICATE or not path.is_file():
            raise ValueError
        if path.read_bytes().count(b"public-key") != 1:
            raise ValueError
        public, secret = load_certificate(path)
        if any(len(z85.decode(key)) != 32 for key in (public, secret or public)):
            raise ValueError
        if secret and zmq.curve_public(secret) != public:
            raise ValueError
    except OSError as error:
        raise FeedError(f"cannot read the key {name}: {error.strerror}; check the path") from None
    except Exception:  # pyzmq's parsers fail in many ways, and might quote the secret
        raise FeedError(f"{name} is not a file of one key; make one with `fpgafeed keys NAME`") from None
    return public, secret


def read_pair(path: Path) -> tuple[bytes, bytes]:
    """The public and the secret key. Raises if the file lacks the secret."""
    public, secret = read_keys(path)
    if not secret:
        raise FeedError(f"{printable(str(path))} has no secret key; give the file that ends in .key_secret")
    return public, secret


def read_clients(path: Path) -> set[bytes]:
    """The public keys in a file, or in a folder's .key files."""
    files = sorted(path.glob("*.key")) if path.is_dir() else [path]
    if not files:
        raise FeedError(f"{printable(str(path))} allows nobody; copy each consumer's NAME.key into it")
    return {read_keys(file)[0] for file in files}


class _AllowedClients:
    """Answers pyzmq's authenticator, and complains of each refusal."""

    def __init__(self, keys: set[bytes], complain: Callable[[str], None]) -> None:
        self._keys, self._complain = keys, complain

    def callback(self, _domain: str, key: bytes) -> bool:
        if key not in self._keys:
            self._complain(f"refused a consumer whose key is not in --curve-clients: {key.decode()}")
        return key in self._keys


def require_keys(
    publisher: zmq.Socket[bytes],
    key: Path,
    clients: Path,
    complain: Callable[[str], None],
    cleanup: ExitStack,
) -> None:
    """Applies to what the socket binds from now on."""
    pair, allowed = read_pair(key), read_clients(clients)
    authenticator = ThreadAuthenticator(publisher.context)
    authenticator.configure_curve_callback(credentials_provider=_AllowedClients(allowed, complain))
    authenticator.start()
    cleanup.callback(authenticator.stop)
    publisher.curve_publickey, publisher.curve_secretkey = pair
    publisher.curve_server = True
    # With a domain, libzmq refuses everyone once the authenticator is gone. Without, it would admit them.
    publisher.zap_domain = b"*"


def present_keys(subscriber: zmq.Socket[bytes], server_key: Path, client_key: Path) -> None:
    """Make a socket that has not yet connected a CURVE client."""
    subscriber.curve_serverkey = read_keys(server_key)[0]
    subscriber.curve_publickey, subscriber.curve_secretkey = read_pair(client_key)
