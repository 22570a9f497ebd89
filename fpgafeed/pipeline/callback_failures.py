"""Exceptions in callbacks. They cannot cross C, so ctypes and numba give them to `sys.unraisablehook`."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

OnFailure = Callable[[BaseException], None]


class _Hook:
    """Stands in for the program's own hook while any thread runs callbacks."""

    def __init__(self) -> None:
        self.earlier = sys.unraisablehook
        self.users = 0

    def __call__(self, unraisable: "sys.UnraisableHookArgs") -> None:
        on_failure = getattr(_thread, "on_failure", None)
        if on_failure and unraisable.exc_value is not None and _is_from_callback(unraisable):
            on_failure(unraisable.exc_value)
        else:
            self.earlier(unraisable)


@contextmanager
def catching_failures(on_failure: OnFailure) -> Iterator[None]:
    """Meanwhile, `on_failure` is given what a callback raises on this thread."""
    with _lock:
        hook = sys.unraisablehook if isinstance(sys.unraisablehook, _Hook) else _Hook()
        hook.users += 1
        sys.unraisablehook = hook
    outer, _thread.on_failure = getattr(_thread, "on_failure", None), on_failure
    try:
        yield
    finally:
        _thread.on_failure = outer
        with _lock:
            hook.users -= 1
            if not hook.users and sys.unraisablehook is hook:
                sys.unraisablehook = hook.earlier


def _is_from_callback(unraisable: "sys.UnraisableHookArgs") -> bool:
    """A finalizer's exception comes the same way, and must not end a run."""
    where = unraisable.object if isinstance(unraisable.object, str) else ""
    return "ctypes callback" in (unraisable.err_msg or "") or "numba" in where


_lock = threading.Lock()
_thread = threading.local()
