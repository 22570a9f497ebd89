"""One call of `Source.run`: what Python does between the native slices."""

import threading
from collections.abc import Callable, Collection, Mapping

import numpy as np

from _fpgafeed.deliver import Collector, Dispatcher
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import warn
from fpgafeed.pipeline.callback_failures import catching_failures
from fpgafeed.pipeline.callbacks import entries_of
from fpgafeed.records.layout import Values
from fpgafeed.text import printable

_LOSS_KINDS = (b"gap", b"late_join", b"reset", b"expired", b"malformed")


class CallbackRun:
    """Holds the callbacks and the state, whose addresses `dispatcher` has."""

    def __init__(
        self, callbacks: Mapping[str, object], state: Values, types: Collection[str] | None, sink: Collector
    ) -> None:
        self._entries = entries_of(callbacks, state, types)
        self._state = state.view()  # which also keeps `resize` from moving it
        functions = {name: (entry.address, entry.is_wide) for name, entry in self._entries.items()}
        # Only the main thread handles signals, so no other ever has to stop for the GIL.
        heeds_signals = threading.current_thread() is threading.main_thread()
        self.dispatcher = Dispatcher(functions, state.ctypes.data, sink, _LOSS_KINDS, heeds_signals)
        self._failure: BaseException | None = None

    def carry_out(self, dispatch: Callable[[Dispatcher], None], is_over: Callable[[], bool]) -> int:
        """Call `dispatch` until a callback returns non-zero or raises, or it `is_over`."""
        dispatcher, has_warned = self.dispatcher, False
        with catching_failures(self._fail):
            while not (dispatcher.result or dispatcher.cancelled or is_over()):
                dispatch(dispatcher)
                if self._failure:
                    raise self._failure
                if dispatcher.losses and not has_warned:
                    has_warned = True
                    warn(self._describe_loss(), 3)
        if dispatcher.losses > 1:
            warn(
                f"{dispatcher.losses:,} events told of lost messages in this run, with no callback for event",
                3,
            )
        return dispatcher.result

    def _fail(self, error: BaseException) -> None:
        error.add_note("This came from a callback of `run`, or from the value that it returned.")
        self._failure, self.dispatcher.halted = error, True

    def _describe_loss(self) -> str:
        event = np.frombuffer(self.dispatcher.first_loss, DTYPES["event"])[0]
        texts = event["kind"], event["layer"], event["detail"]
        kind, layer, detail = (printable(text.decode(errors="replace")) for text in texts)
        cause = f": {detail}" if detail else ""
        return (
            f"messages may be missing ({kind} on the {layer} layer, count {event['count']:,}{cause}); "
            'give run a callback for "event" to hear of each loss in its place'
        )
