"""numba's functions as callbacks. This is imported only once a caller has given one."""

import inspect
import operator
from functools import lru_cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.ccallback import CFunc
from numba.core.errors import NumbaError
from numba.extending import is_jitted, overload

from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Values


def as_cfunc(name: str, function: Any, state: Values) -> Any:
    """A `cfunc` as it is, once checked; or for an `njit` function, one that calls it and returns 64 bits."""
    if isinstance(function, CFunc):
        _check_signature(name, vars(function)["_sig"], state)
        return function
    if not is_jitted(function):
        raise FeedError(f"the callback for {name} is a {type(function).__name__}; use numba.njit or cfunc")
    signature = inspect.signature(function.py_func)
    try:
        signature.bind("record", "state")
    except TypeError:
        raise FeedError(f"the callback for {name} takes {signature}; it must take (record, state)") from None
    try:
        return _wrapped(name, function, state.dtype, state.shape)
    except (NumbaError, KeyError) as error:  # numba lets the KeyError of an unknown attribute through
        cause = f"there is no field {error}" if isinstance(error, KeyError) else error
        raise FeedError(
            f"numba cannot compile the callback for {name}, whose fields `fpgafeed types {name}` lists, "
            f"with a state of {state.dtype} and shape {state.shape}: {cause}"
        ) from None


def _check_signature(name: str, signature: Any, state: Values) -> None:
    are_pointers = [kind == types.voidptr or isinstance(kind, types.CPointer) for kind in signature.args]
    if signature.return_type != types.intc or are_pointers != [True, True]:
        raise FeedError(
            f"the callback for {name} is {signature}; it must be intc(voidptr, voidptr), or take a CPointer "
            "to the record and to the state"
        )
    record, item = (getattr(kind, "dtype", None) for kind in signature.args)
    if isinstance(record, types.Record) and record.dtype != DTYPES[name]:
        raise FeedError(
            f"the callback for {name} takes a pointer to other fields than those of {name}; "
            "make its type with numba.from_dtype"
        )
    if isinstance(item, types.Record | types.Float | types.Integer) and item != numba.from_dtype(state.dtype):
        raise FeedError(
            f"the callback for {name} takes a pointer to {item}, but state is {state.dtype}; make them agree"
        )


@lru_cache(maxsize=256)  # so that a second run compiles nothing
def _wrapped(name: str, function: Any, state_dtype: np.dtype[Any], shape: tuple[int, ...]) -> Any:
    record_type, item_type = numba.from_dtype(DTYPES[name]), numba.from_dtype(state_dtype)
    arguments = (record_type, types.Array(item_type, len(shape), "C"))
    returned = function.get_call_template(arguments, {})[0](function.typingctx).apply(arguments, {})
    if returned is None:
        raise FeedError(
            f"no signature of the callback for {name} fits its record and the state; declare none"
        )
    kind = returned.return_type
    if not isinstance(getattr(kind, "type", kind), types.Integer | types.Boolean | types.NoneType):
        raise FeedError(f"the callback for {name} returns {kind}; return an integer, a bool or nothing")

    def call(record: Any, state: Any) -> Any:
        result = function(numba.carray(record, 1)[0], numba.carray(state, shape))
        return _as_integer(result)

    return numba.cfunc(types.int64(types.CPointer(record_type), types.CPointer(item_type)))(call)


@overload(operator.and_, strict=False)  # type: ignore[untyped-decorator]
def _flags_and(flags: Any, flag: Any) -> Any:
    """Lets a callback write `record.flags & ff.Flag.UNTRUSTED`, as numba knows no `IntFlag`."""
    is_ours = isinstance(flags, types.Integer) and getattr(flag, "instance_class", None) is Flag
    return (lambda flags, flag: flags & flag.value) if is_ours else None


@numba.njit  # type: ignore[untyped-decorator]
def _as_integer(result: Any) -> Any:
    if result is None:
        return 0
    return result + 0
