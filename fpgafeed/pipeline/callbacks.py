"""Checks the arguments of `Source.run`, and finds the address of each callback."""

import ctypes
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from fpgafeed.catalog.types import DTYPES, check_types
from fpgafeed.errors import FeedError
from fpgafeed.records.layout import Values

_NEEDS_THE_GIL = 4  # ctypes' FUNCFLAG_PYTHONAPI


class Entry(NamedTuple):
    """A callback as machine code."""

    address: int
    is_wide: bool  # it returns 64 bits
    owner: object  # keeps the code alive


def entries_of(callbacks: object, state: object, delivered: Collection[str] | None) -> dict[str, Entry]:
    """Raises unless all is fit to be called. `delivered` is None for a source that cannot tell yet."""
    if not isinstance(callbacks, Mapping) or not callbacks:
        raise FeedError('callbacks must be a dict from type to function, such as {"tick": on_tick}')
    for name in check_types(callbacks) or ():
        if delivered is not None and name not in (*delivered, "event"):
            names = list(dict.fromkeys(("event", *delivered)))
            listed = ", ".join(names[:12]) + " and others" * (len(names) > 12)
            raise FeedError(f"this source does not deliver {name}, only {listed}; open it with that in types")
    array = _checked_state(state)
    return {name: _entry_of(name, function, array) for name, function in callbacks.items()}


def _checked_state(state: object) -> Values:
    if not isinstance(state, np.ndarray):
        raise FeedError(
            f"state is of type {type(state).__name__}; give a numpy array, such as np.zeros(1, np.int64)"
        )
    if state.dtype.hasobject:
        raise FeedError(
            "state holds Python objects, which need the GIL; give it a numeric or structured dtype"
        )
    if not state.flags.writeable:
        raise FeedError("state is read-only; give a copy of it")
    if not state.flags.c_contiguous:
        raise FeedError("state is not contiguous in C order; give np.ascontiguousarray(state), and read that")
    return state


def _entry_of(name: str, function: Any, state: Values) -> Entry:
    if isinstance(function, ctypes._CFuncPtr):  # type: ignore[attr-defined]
        return Entry(_ctypes_address(name, function), False, function)
    if type(function).__module__.startswith("numba."):
        from fpgafeed.pipeline.numba_callbacks import as_cfunc

        compiled = as_cfunc(name, function, state)
        return Entry(compiled.address, compiled is not function, compiled)
    what = "a plain Python function" if callable(function) else f"of type {type(function).__name__}"
    raise FeedError(
        f"the callback for {name} is {what}, which cannot run without the GIL; "
        "decorate a function with numba.njit, or give a numba cfunc or a ctypes function"
    )


def _ctypes_address(name: str, function: Any) -> int:
    # A library's function has no argtypes until someone sets them, and then nothing is known against it.
    arguments = (ctypes.c_void_p,) * 2 if function.argtypes is None else function.argtypes
    if function.restype is not ctypes.c_int or len(arguments) != 2 or not all(map(_is_pointer, arguments)):
        returned, *taken = (getattr(kind, "__name__", "void") for kind in (function.restype, *arguments))
        raise FeedError(
            f"the callback for {name} is {returned}({', '.join(taken)}); "
            "it must be c_int(c_void_p, c_void_p), or take typed pointers to the record and the state"
        )
    record, size = getattr(arguments[0], "_type_", None), DTYPES[name].itemsize
    if isinstance(record, type) and issubclass(record, ctypes.Structure) and ctypes.sizeof(record) > size:
        raise FeedError(
            f"the callback for {name} takes a {record.__name__} of {ctypes.sizeof(record)} bytes, but that "
            f"record has {size}; check its fields against `fpgafeed types {name}`, and set _pack_ = 1"
        )
    if function._flags_ & _NEEDS_THE_GIL:
        raise FeedError(
            f"the callback for {name} needs the GIL; use CDLL or CFUNCTYPE, not PyDLL or PYFUNCTYPE"
        )
    if not (address := ctypes.cast(function, ctypes.c_void_p).value):
        raise FeedError(f"the callback for {name} is a null pointer; give a function")
    return address


def _is_pointer(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, ctypes.c_void_p | ctypes._Pointer)
