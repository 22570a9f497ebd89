"""What fpgafeed raises and warns with."""

import difflib
import threading
import warnings
from collections.abc import Iterable


class FeedError(ValueError):
    """A bad argument, unreadable input or unusable socket. The message names the cause and the fix."""


class FeedWarning(UserWarning):
    """Something is amiss, such as a cut file or a capped buffer, but the work goes on."""


class UnreadFileWarning(FeedWarning):
    """A read goes on without a bad file. A filter that makes this an error gets the file's `FeedError`."""


def warn_of_unread(error: FeedError, outcome: str) -> None:
    """Issue an `UnreadFileWarning` that says the `outcome`."""
    try:
        warnings.warn(f"{error}. {outcome}", UnreadFileWarning, 2)
    except UnreadFileWarning:
        raise error from None


def warn(message: str, stacklevel: int = 2) -> None:
    """Issue a `FeedWarning`. `stacklevel` counts from the caller, as in `warnings.warn`."""
    warnings.warn(message, FeedWarning, stacklevel + 1)


def describe_failure(error: BaseException | None) -> str:
    """In a line, the exception that is ending this thread."""
    if isinstance(error, FeedError):
        return str(error)
    return f"{error!r} on the thread {threading.current_thread().name}"


def unknown_name(what: str, name: object, known: Iterable[str]) -> FeedError:
    """The error for a mistyped name, suggesting the nearest one."""
    choices = list(known)
    nearest = difflib.get_close_matches(str(name).lower(), choices, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
    return FeedError(f"unknown {what} {name!r}; {hint}")
