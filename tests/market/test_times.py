from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import fpgafeed as ff
from fpgafeed.market.dates import check_date
from fpgafeed.market.timerange import TimeRange, moment_ns

AT_0931 = pd.Timestamp("2024-01-02 09:31+08:00")
TEXTS = (
    "2024/01/02 9:31|2024/1/2 9:31:00|2024.01.02 09:31|20240102 09:31|20240102093100|20240102T093100.000|"
    "2024年1月2日 9\uff1a31|2024-01-02 01:31:00 UTC|2024-01-02 09:31:00 +0800|2024-W01-2T09:31|9:31|01:31Z"
)
VALUES = [
    AT_0931.tz_localize(None),
    AT_0931.tz_convert("America/New_York"),
    np.datetime64("2024-01-02T09:31"),
    np.str_("9:31"),
    datetime(2024, 1, 2, 1, 31, tzinfo=UTC),
    time(9, 31),
    time(1, 31, tzinfo=UTC),
    time(10, 31, tzinfo=ZoneInfo("Asia/Tokyo")),
]


@pytest.mark.parametrize("given", [*TEXTS.split("|"), *VALUES])
def test_each_form_is_the_same_moment_as_pandas_finds(given):
    assert moment_ns(given, AT_0931.value) == AT_0931.value


def test_nanoseconds_are_kept():
    for given in (AT_0931 + pd.Timedelta(7), np.datetime64("2024-01-02T09:31:00.000000007")):
        assert moment_ns(given, 0) == AT_0931.value + 7


@pytest.mark.parametrize(
    "given", [pd.NaT, np.datetime64("NaT"), np.timedelta64(9, "h"), "01/02/2024", "9:61"]
)
def test_what_is_no_time_is_refused(given):
    with pytest.raises(ff.FeedError, match="bad start time"):
        TimeRange(given)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (130000000, "13:00:00"),
        ("093000", "09:30:00"),
        (93000500, "09:30:00.500"),
        (20240102, "2024-01-02"),
        (20240102093100000, "2024-01-02 09:31:00"),
        (AT_0931.value // 10**6, "2024-01-02 09:31:00"),
        (AT_0931.timestamp(), "2024-01-02 09:31:00"),
    ],
)
def test_a_number_in_another_unit_says_what_to_write(given, meant):
    with pytest.raises(ff.FeedError, match=f'write "{meant}"'):
        TimeRange(end=given).resolve(AT_0931.value)


def test_1970_will_do_for_0_and_for_an_input_from_then():
    assert TimeRange(0).resolve(AT_0931.value)[0] == 0
    assert TimeRange(130000000).resolve(5)[0] == 130000000


def test_forms_of_date():
    late_in_utc = datetime(2024, 1, 1, 20, tzinfo=UTC)
    given = [20240102, 20240102.0, "2024/1/2", date(2024, 1, 2), np.datetime64("2024-01-02"), late_in_utc]
    assert set(map(check_date, given)) == {20240102}
    for bad in ("9:31", 20240230, 0, pd.NaT):
        with pytest.raises(ff.FeedError, match="bad date"):
            check_date(bad)
