"""Creates a stream and the bucket for its named consumers, or changes their limits."""

import os
from dataclasses import replace
from typing import Any

from nats.js.api import StreamConfig, StreamInfo
from nats.js.errors import APIError, BucketNotFoundError

from fpgafeed.errors import FeedError
from fpgafeed.transports.nats.retention import DEFAULT_HOURS, Retention
from fpgafeed.transports.nats.server import NotYet, Server, describe

_UNAVAILABLE = 503
_NO_PEERS = 10005  # also while a cluster is forming


async def ensure_stream(server: Server, retention: Retention) -> StreamInfo:
    """Make it if need be, and apply the limits that `retention` gives."""
    url, streams = server.url, server.streams
    limits = _limits(retention)
    try:
        if (info := await server.stream_info()) is None:
            config = StreamConfig(
                url.name, f"fpgafeed {os.urandom(8).hex()}", [url.subject], max_age=DEFAULT_HOURS * 3600
            )
            info = await streams.add_stream(replace(config, **limits))
        elif (config := replace(info.config, **limits)) != info.config:
            # The server picks the window anew; it may not be longer than the age.
            info = await streams.update_stream(replace(config, duplicate_window=0))
        await _ensure_bucket(server, info.config.num_replicas or 1)
    except APIError as error:
        if error.code == _UNAVAILABLE:
            raise
        problem = f"{describe(error)}; check --replicas and --retain-mib against the servers"
        if error.err_code == _NO_PEERS:
            raise NotYet(problem) from None
        raise FeedError(f"cannot set up {url}: {problem}") from None
    return info


async def _ensure_bucket(server: Server, replicas: int) -> None:
    try:
        config = (await (await server.streams.key_value(server.url.bucket)).status()).stream_info.config
    except BucketNotFoundError:
        await server.streams.create_key_value(bucket=server.url.bucket, replicas=replicas)
        return
    if config.num_replicas != replicas:
        await server.streams.update_stream(replace(config, num_replicas=replicas))


def _limits(retention: Retention) -> dict[str, Any]:
    limits: dict[str, Any] = {}
    if retention.hours is not None:
        limits["max_age"] = retention.hours * 3600
    if retention.mib is not None:
        limits["max_bytes"] = retention.mib * 2**20 or -1
    if retention.replicas is not None:
        limits["num_replicas"] = retention.replicas
    return limits
