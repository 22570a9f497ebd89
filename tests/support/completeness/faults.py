"""What a seed draws: a day, the reader's options, and one to three faults on the way from the exchange."""

import time

import numpy as np

from support.completeness.days import SNAPSHOT, address, code_of, simulated

MS, SECOND, MINUTE = 10**6, 10**9, 60 * 10**9
MARKETS = ((12, 1), (24, 2), (40, 3))  # symbols, and the simulator's seed
GROUPS = {"both": ("000002.SZ", "600001.SH"), "shenzhen": ("000002.SZ", "000005.SZ"), "one": ("600002.SH",)}
MEMBERS = [code_of(symbol) for members in GROUPS.values() for symbol in members]


def beijing(ts_ns):
    return time.strftime("%d %H:%M:%S", time.gmtime(ts_ns // SECOND + 8 * 3600)) + f".{ts_ns // MS % 1000:03}"


class Scenario:
    """The messages that arrive, and the story of what befell them. Each fault returns its line of that."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.days = [(*self.one_of(*MARKETS), 2)]
        self.day = simulated(*self.days[0])
        self.messages = self.day.messages.copy()
        self.scope = self.one_of("topic", "topic", "topic", "topic", "group", "message")
        self.derive = {
            "book_interval_ms": self.one_of(0, 0, 0, 0, 100, 3000),
            "bar_minutes": self.one_of((1,), (1,), (1, 5), (30,)),
        }
        self.options = {}
        self.drawn = set(rng.choice(FAULTS, rng.integers(1, 4), replace=False).tolist())
        if "filter" in self.drawn:
            self.drawn.discard("loss_before_the_card")  # nothing could show it
        self.story = [f"{self.days[0][0]} symbols, SeqNo by {self.scope}, {self.derive}"]
        self.apply(UP_TO_THE_CARD)
        self.number()
        self.apply(ON_THE_NETWORK)
        lines = range(1 + ("two_lines" in self.drawn))
        groups = np.unique(self.messages["group"])
        self.options["feeds"] = [",".join(address(group, line) for line in lines) for group in groups]

    def apply(self, faults):
        self.story += [f"{name}: {getattr(self, name)()}" for name in faults if name in self.drawn]

    def number(self):
        """SeqNo from 1 for each count of each run of each card."""
        messages = self.messages
        count = np.zeros(len(messages), int)
        scope = {"topic": ["topic"], "group": [], "message": ["msg_id"]}[self.scope]
        for name in ("line", "group", "run", *scope):
            count = count << 12 | messages[name]
        for key in np.unique(count):
            among = count == key
            messages["seq_no"][among] = np.arange(1, among.sum() + 1)

    def one_of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def between(self, low, high):
        """Every order of magnitude is as likely."""
        return int(np.exp(self.rng.uniform(np.log(low), np.log(high + 1))))

    def instant(self):
        """Any time, the time of any message, or that of an early one. Some messages lie on each side."""
        times = np.sort(self.messages["ts"])
        at = self.one_of(self.between(1, len(times) - 1), self.rng.integers(1, len(times)), None)
        ts = self.rng.integers(times[0], times[-1]) if at is None else times[at]
        return int(np.clip(ts, times[0] + 1, times[-1]))

    def some(self, share):
        return self.rng.random(len(self.messages)) < share

    def during(self, start, length):
        return (start <= self.messages["ts"]) & (self.messages["ts"] < start + length)

    def drop(self, lost):
        """Says how many were dropped: none, if that would leave too few for the next fault."""
        if len(lost) - lost.sum() < 10:
            return 0
        self.messages = self.messages.compress(~lost)
        return int(lost.sum())

    def add(self, messages):
        self.messages = np.concatenate([self.messages, messages])

    def restart_card(self, on_line):
        at, down = self.instant(), self.one_of(0, self.between(SECOND, 5 * MINUTE))
        self.messages["run"] += on_line & (self.messages["ts"] >= at)
        return f"at {beijing(at)}, missing {self.drop(on_line & self.during(at, down))} in {down // MS} ms"

    def second_day(self):
        symbols, seed, day_of_month = self.days[0]
        self.days.append((symbols, seed + 10, day_of_month + 1))
        self.day = self.day.followed_by(simulated(*self.days[1]))
        first_day, self.messages = len(self.messages), self.day.messages.copy()
        self.messages["run"][first_day:] = restarts = self.one_of(True, True, False)
        return "SeqNo from 1" if restarts else "SeqNo goes on"

    def filter(self):
        symbols = np.unique(self.messages["symbol"])
        # Nothing could show that a member of a group has been left out.
        kept = np.union1d(symbols[self.rng.random(len(symbols)) < self.one_of(0, 0.2, 0.5)], MEMBERS)
        self.drop(~np.isin(self.messages["symbol"], kept))
        self.options["exchange_seq"] = self.one_of("auto", "auto", "sparse")
        return f"keeps {kept.tolist()}, exchange_seq={self.options['exchange_seq']}"

    def early_end(self):
        at = self.instant()
        return f"at {beijing(at)}, missing {self.drop(self.messages['ts'] >= at)}"

    def late_start_with_the_card(self):
        at = self.instant()
        return f"at {beijing(at)}, missing {self.drop(self.messages['ts'] < at)}"

    late_start = late_start_with_the_card

    def loss_before_the_card(self):
        """Only ticks whose channel goes on within the same bar and interval: no other loss could show."""
        period = self.derive["book_interval_ms"] * MS or MINUTE
        ts, channels = self.messages["ts"], self.messages["channel"]
        lost, told = np.zeros(len(ts), bool), []
        ticks = np.flatnonzero(self.messages["sort"] != SNAPSHOT)
        ticks = ticks[np.argsort(channels[ticks], kind="stable")]
        for _ in range(self.between(1, 5)):
            count = self.one_of(1, 1, self.between(2, 8))
            first, after = ticks[:-count], ticks[count:]
            shown = (channels[first] == channels[after]) & (ts[first] // period == ts[after] // period)
            if shown.any():
                at = self.rng.choice(np.flatnonzero(shown))
                lost[ticks[at : at + count]] = True
                told.append(f"{count} of channel {channels[ticks[at]]} at {beijing(ts[ticks[at]])}")
        self.drop(lost)
        return ", ".join(told)

    def split(self):
        groups = self.one_of((0, 1, 2), (0, 1, 2), (0, 1, 0), (0, 0, 1))
        self.messages["group"] = np.take(groups, self.messages["sort"])
        return f"orders, trades and snapshots on groups {groups}"

    def card_restart(self):
        return self.restart_card(True)

    def resend(self):
        """The card restarts, and begins its new count with its last messages."""
        at = np.searchsorted(self.messages["ts"], self.instant())
        again = self.messages[max(at - self.between(1, 3000), 0) : at].copy()
        again["ts"], again["run"] = self.messages["ts"][at], self.messages["run"][at]
        self.messages = np.concatenate([self.messages[:at], again, self.messages[at:]])
        self.messages["run"][at:] += 1
        return f"{len(again)} at {beijing(again['ts'][0])}"

    def skew(self):
        split = "" if "split" in self.drawn else f"{self.split()}; "
        group, lag = self.rng.choice(np.unique(self.messages["group"])), self.between(MS // 10, SECOND)
        self.messages["ts"] += lag * (self.messages["group"] == group)
        return f"{split}group {group} lags by {lag / MS} ms"

    def two_lines(self):
        other, lag = self.messages.copy(), self.between(MS // 100, 40 * MS) * self.one_of(1, -1)
        other["line"] = 1
        other["ts"] += lag
        self.add(other)
        told = f"B lags by {lag / MS} ms"
        if (line := self.one_of(0, 1, None, None)) is not None:
            told += f"; {'AB'[line]} restarts {self.restart_card(self.messages['line'] == line)}"
        self.drawn.add("loss_on_each_line")
        return told

    def loss_on_each_line(self):
        share = self.one_of(0, 0.001, 0.01)
        return f"{self.drop(self.some(share))} messages"

    def network_loss(self):
        ids, count = np.unique(self.messages["id"]), self.between(1, 300)
        at = self.rng.integers(len(ids))
        how, lost = self.one_of(
            ("singly", self.rng.choice(ids, self.between(1, 10))),
            ("singly", self.rng.choice(ids, self.between(1, 10))),
            ("in a burst", ids[at : at + count]),
            ("at the start", ids[:count]),
            ("at the tail", ids[-count:]),
        )
        times = ", ".join(
            map(beijing, self.day.messages["ts"][np.sort(lost)[: 10 if how == "singly" else 1]])
        )
        return f"{self.drop(np.isin(self.messages['id'], lost))} {how}, from {times}"

    def outage(self):
        at, length = self.instant(), self.between(2 * SECOND, 10 * MINUTE)
        group = self.one_of(None, None, self.rng.choice(self.messages["group"]))
        lost = self.during(at, length) & (group is None or self.messages["group"] == group)
        where = "every group" if group is None else f"group {group}"
        return f"of {where} at {beijing(at)}, missing {self.drop(lost)} in {length // MS} ms"

    def repeat(self):
        """The last messages again, with the numbers that they had."""
        at, length = self.instant(), self.between(SECOND, 10 * MINUTE)
        again = self.messages.compress(self.during(at - length, length))
        again["ts"] = at
        self.add(again)
        return f"{len(again)} at {beijing(at)}"

    def duplicates(self):
        again, most = self.messages.compress(self.some(self.one_of(0.001, 0.05))), self.between(MS, SECOND)
        again["ts"] += self.rng.integers(most, size=len(again))
        self.add(again)
        return f"{len(again)}, up to {most // MS} ms later"

    def reordering(self):
        late, most = self.some(self.one_of(0.001, 0.05)), self.between(MS, SECOND)
        self.messages["ts"][late] += self.rng.integers(most, size=late.sum())
        return f"{late.sum()} delayed by up to {most // MS} ms"


# In the order in which they befall a message. SeqNo is given between the two.
UP_TO_THE_CARD = (
    *("second_day", "filter", "early_end", "late_start_with_the_card", "loss_before_the_card"),
    *("split", "card_restart", "resend", "skew", "two_lines"),
)
ON_THE_NETWORK = (
    *("loss_on_each_line", "network_loss", "outage", "late_start"),
    *("repeat", "duplicates", "reordering"),
)
FAULTS = [name for name in UP_TO_THE_CARD + ON_THE_NETWORK if name != "loss_on_each_line"]
