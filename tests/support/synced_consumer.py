"""A strategy's process: `python -m support.synced_consumer URL FILE [pause]`.

It keeps books until it is told the index of the last tick, on stdin, and is there. Then it saves them.
With `pause`, it stops itself in the middle of its first image.
"""

import os
import select
import signal
import sys

import fpgafeed as ff


def main(url, path, pauses=False):
    books, reached, last = ff.Books(), -1, None
    with ff.subscribe(url, types=["tick", "depth"], sync=True, timeout=60) as source:
        print("subscribed", flush=True)
        while True:
            if (batch := source.poll(0.02)) is None:
                if last is not None and reached >= last:
                    return books.save(path)
                if last is None and select.select([sys.stdin], [], [], 0)[0]:
                    last = int(sys.stdin.readline())
                continue
            if batch.type == "resting" and pauses:
                books.update(batch.records[: len(batch) // 2])
                os.kill(os.getpid(), signal.SIGSTOP)
                pauses = False
                books.update(batch.records[len(batch) // 2 :])
            else:
                books.update(batch)
            if batch.type != "event":
                reached = int(batch.records["index"][-1])


if __name__ == "__main__":
    main(*sys.argv[1:])
