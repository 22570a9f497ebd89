"""Where the C header is."""

from pathlib import Path


def get_include() -> str:
    """The folder of `fpgafeed.h`, for a compiler's `-I`.

    The header is C99 and C++, and needs no linking. It has a struct `ff_TYPE` for every record type, such as
    `ff_tick` or `ff_szse_order`, and a reader of `shm://`.
    """
    return str(Path(__file__).parents[1] / "include")
