"""Checks the token for MDL feeds and, if asked to listen, that their servers accept it."""

import os
from collections.abc import Iterator

from fpgafeed.errors import FeedError
from fpgafeed.live.reception import Reception
from fpgafeed.protocols.mdl.client.feed import log_on
from fpgafeed.protocols.mdl.client.logon import read_token
from fpgafeed.protocols.mdl.client.subscriptions import subscriptions
from fpgafeed.protocols.mdl.client.system import explain
from fpgafeed.protocols.mdl.client.url import TOKEN_VARIABLE, MdlFeed, type_name
from fpgafeed.tools.doctor.finding import Finding, command


def check_mdl(feeds: list[MdlFeed], reception: Reception, connects: bool) -> Iterator[Finding]:
    if not feeds:
        return
    path = reception.mdl_token_file
    try:
        token = read_token(path)
    except FeedError as error:
        yield Finding("mdl", "fault", str(error))
        return
    if not token:
        yield Finding("mdl", "warning", f"there is no token; set {TOKEN_VARIABLE} or --mdl-token-file")
    elif path and os.stat(path).st_mode & 0o004:
        yield Finding("mdl", "warning", "every user can read the token file", command("chmod", "o=", path))
    for feed in feeds:
        if connects:
            yield from _try_logon(feed, token)
        else:  # a logon may use up the account's one connection
            yield Finding("mdl", "ok", f"{feed} was not contacted; --seconds also tries a logon")


def _try_logon(feed: MdlFeed, token: bytes) -> Iterator[Finding]:
    try:
        connection, granted, refused = log_on(feed, token, subscriptions(feed, None))
    except FeedError as error:
        yield Finding("mdl", "fault", f"{feed}: {error}")
        return
    connection.socket.close()
    yield Finding("mdl", "ok", f"{feed} accepts {', '.join(map(type_name, granted))}")
    for message, code in refused.items():
        yield Finding("mdl", "warning", f"{feed} refuses {type_name(message)}: {explain(code)}")
