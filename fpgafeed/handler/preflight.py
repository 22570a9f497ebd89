"""Finds what would stop a handler from starting, without binding, joining or writing anything."""

import os
from collections.abc import Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from fpgafeed.errors import FeedError, warn
from fpgafeed.handler.recording import Recording
from fpgafeed.live.backup import BACKUP_TYPES
from fpgafeed.live.protocols import LiveFeed, client_of, datagram_feeds, server_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.network.interfaces import interface_index
from fpgafeed.transports.links import Publishing, is_shared_memory
from fpgafeed.transports.shared_memory import paths_of


def check(
    feeds: Collection[LiveFeed],
    publishing: Publishing,
    reception: Reception,
    recording: Recording | None,
    types: Sequence[str] | None = None,
) -> None:
    """Raise the first error that a handler with these choices would meet."""
    for line in (line for feed in datagram_feeds(feeds) for line in feed):
        if line.interface:
            interface_index(line.interface)
    for server in (servers := server_feeds(feeds)):
        client_of(server).check_feed(server, types, reception.mdl_token_file)
    if recording and servers:
        scheme = servers[0].scheme
        if not datagram_feeds(feeds):
            raise FeedError(f"--record covers datagrams only, and {scheme}:// has none; leave it out")
        warn(
            f"--record covers datagrams only: {' and '.join(map(str, servers))} will not be "
            f"recorded, and books that come from {scheme.upper()} will be untrusted after a restart"
        )
    if spare := reception.backup_feed():
        client_of(spare).check_feed(spare, BACKUP_TYPES, reception.mdl_token_file)
    check_cpu(reception)
    _check_publishing(publishing)
    if recording and (obstacle := _obstacle_to_writing(recording.folder)):
        raise FeedError(
            f"cannot record to {recording.folder}: {obstacle}; choose a folder that can be written"
        )


def check_cpu(reception: Reception) -> None:
    """Raise if a thread could not be pinned as asked. The caller's is left alone."""
    if reception.cpu is not None:
        with ThreadPoolExecutor(1) as spare_thread:
            spare_thread.submit(reception.pin_this_thread).result()


def _check_publishing(publishing: Publishing) -> None:
    publishing.shared_memory.group_id()
    if keys := publishing.key_files():
        from fpgafeed.transports.curve import read_clients, read_pair

        read_pair(keys[0])
        read_clients(keys[1])
    for url in publishing.urls:
        if is_shared_memory(url):
            paths_of(url)
            continue
        from fpgafeed.transports.zeromq import check_url

        if check_url(url).startswith("ipc://") and not url.startswith("ipc://@"):
            path = Path(url.removeprefix("ipc://"))
            if obstacle := _obstacle_to_writing(path.parent):
                raise FeedError(f"cannot publish on {url}: {obstacle}; choose another path")
            if os.path.lexists(path) and not path.is_socket():
                raise FeedError(f"cannot publish on {url}: a file is there; choose another path")


def _obstacle_to_writing(folder: Path) -> str | None:
    """A folder that is missing is made, inside the nearest one that exists."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    subject = "it" if nearest == folder else nearest
    if not os.path.isdir(nearest):
        return f"{subject} is not a folder"
    return None if os.access(nearest, os.W_OK | os.X_OK) else f"this user cannot write to {nearest}"
