"""What one consumer got. Messages are known by their marks, which count from 1 whatever SeqNo does.

As a program, it is a consumer that prints its ledger once it has a given mark.
"""

import json
import sys
from collections import Counter

import fpgafeed as ff

TYPE = "szse.stock"


class Ledger:
    def __init__(self):
        self.marks, self.events = [], []

    def add(self, batch):
        if batch.type == TYPE:
            self.marks += batch.records["last"].tolist()
            return
        for *names, first, last, count in batch.records[
            ["layer", "kind", "counter", "first", "last", "count"]
        ].tolist():
            self.events.append((*(name.decode() for name in names), first, last, count))

    def total(self, layer, kind):
        return sum(event[-1] for event in self.events if event[:2] == (layer, kind))

    def named(self, restarts=()):
        """The marks that events name. `restarts` has the last mark before each restart of the sender."""
        marks, base, bases = [], 0, iter(restarts)
        for layer, kind, counter, first, last, _ in self.events:
            if (layer, kind) == ("feed", "reset"):
                base = next(bases)
            elif layer == "feed" and kind in ("gap", "late_join"):
                marks += range(base + first, base + last + 1)
            elif (layer, kind, counter) == ("consumer", "gap", TYPE):
                marks += range(first + 1, last + 2)  # right while the feed itself has lost nothing
        return marks

    def balance(self, expected, restarts=(), may_name_delivered=False):
        named = self.named(restarts)
        counts = Counter(self.marks) + Counter(set(named) - set(self.marks) if may_name_delivered else named)
        wrong = sorted(mark for mark in {*counts, *expected} if counts[mark] != (mark in expected))
        assert not wrong, f"{len(wrong)} not accounted for once, from {wrong[:5]}: {self.events[-20:]}"
        assert self.marks == sorted(self.marks), "delivered out of order"
        return {"sent": len(expected), "delivered": len(self.marks), "named": len(counts) - len(self.marks)}


if __name__ == "__main__":
    ledger = Ledger()
    with ff.subscribe(sys.argv[1], types=[TYPE]) as source:
        print("subscribed", flush=True)
        while ledger.marks[-1:] != [int(sys.argv[2])]:
            ledger.add(source.poll(60))
    print(json.dumps(vars(ledger)))
