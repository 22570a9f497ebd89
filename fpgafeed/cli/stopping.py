"""Ending a long-running command at a point of its own choosing."""

import signal


class StopRequest:
    """True once Ctrl-C or SIGTERM has come. Until `listen`, they interrupt as usual."""

    def __init__(self) -> None:
        self._came = False

    def listen(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._note)

    def __bool__(self) -> bool:
        return self._came

    def _note(self, *_: object) -> None:
        self._came = True
