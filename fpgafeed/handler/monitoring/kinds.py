"""Every kind of alarm, one to a row."""

from typing import NamedTuple

CRITICAL, WARNING, INFO = "critical", "warning", "info"


class Kind(NamedTuple):
    """How grave an alarm is, what it counts, and when it clears."""

    severity: str
    unit: str = ""  # what its count counts
    events: tuple[str, ...] = ()  # as "layer kind"; their counts add up to the alarm's
    calm_s: float = 30  # it clears after this long without its cause


KINDS = {
    "feed_gap": Kind(CRITICAL, "messages lost on the network", ("feed gap",)),
    "exchange_gap": Kind(
        CRITICAL, "ticks missing from their channels", ("exchange gap", "exchange unrepaired")
    ),
    "suspect": Kind(INFO, "times that a channel may have lost ticks", ("exchange suspect",)),
    "repaired": Kind(INFO, "missing ticks that came after all", ("exchange repaired",)),
    "backup_mismatch": Kind(WARNING, "channels on which the backup has other ticks", ("exchange mismatch",)),
    "backup_gap": Kind(WARNING, "messages that the backup lacks", ("backup gap",)),
    "failover": Kind(CRITICAL, calm_s=5),
    "kernel_drops": Kind(WARNING, "datagrams dropped by the kernel", ("socket gap", "socket error")),
    "restart": Kind(
        WARNING, "sequences restarted", ("feed reset", "feed line_reset", "exchange reset", "exchange resent")
    ),
    "recovered": Kind(WARNING, "recorded datagrams, after a restart", ("recorder recovered",)),
    "late_join": Kind(INFO, "messages sent before we listened", ("feed late_join", "exchange late_join")),
    "malformed": Kind(WARNING, "malformed datagrams", ("feed malformed",)),
    "stray": Kind(WARNING, "numbers that fit no sequence", ("feed stray", "exchange stray")),
    "unknown_type": Kind(INFO, "messages of unknown type", ("feed unknown_type",)),
    "line_lagging": Kind(WARNING, "copies from a line far behind its twin", ("feed lagging",)),
    "settings": Kind(
        WARNING,
        "settings that do not fit the feed",
        ("feed seq_scope", "exchange unpaired", "exchange sparse"),
    ),
    "reference": Kind(WARNING, "signs that the reference is of another day", ("derive reference",)),
    "limit": Kind(
        WARNING,
        "limits passed",
        ("exchange limit", "book limit", "derive limit", "derive overflow", "feed truncated"),
    ),
    "untrusted_books": Kind(CRITICAL, "losses of trust", ("book untrusted",), calm_s=1),
    "recorder": Kind(CRITICAL, "datagrams not recorded", ("recorder unrecorded",), calm_s=5),
    "slow_consumer": Kind(WARNING, "records lost by consumers"),
    "silence": Kind(CRITICAL, calm_s=1),
    "disconnected": Kind(CRITICAL, calm_s=5),
    "refused": Kind(WARNING, "MDL subscriptions refused", ("feed refused",)),
    "line_down": Kind(WARNING, calm_s=5),
    "recovering": Kind(CRITICAL, calm_s=0),
    "stuck": Kind(CRITICAL, "failures", ("handler failed",), calm_s=1),
}
