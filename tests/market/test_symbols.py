import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import fpgafeed as ff
from fpgafeed.market.symbols import check_symbols, read_symbol

SPELLINGS = {
    "000001.SZ": "sz000001 SZ.000001 000001.XSHE SZSE.000001 000001sz SZ:000001 1.SZ ='000001.SZ'",
    "600000.SH": "600000.SS SHSE.600000 sh600000 600000.XSHG 600000_SH \uff16\uff10\uff10000。SH",
    "920002.BJ": "bj920002",
    "00700.HK": "0700.HK hk00700",
    "RB2405.SHF": "SHFE.rb2405 rb2405.XSGE",
    "SH405.CZC": "CZCE.SH405 SH405.CZC",
    "M2405C3000.DCE": "m2405-C-3000.DCE",
}


@pytest.mark.parametrize("symbol", SPELLINGS)
def test_each_spelling_gives_the_symbol(symbol):
    assert {read_symbol(text) for text in [symbol, symbol.encode(), *SPELLINGS[symbol].split()]} == {symbol}


@pytest.mark.parametrize("cell", ["", "600000", 600000, None, "SH405", "sh600000.SZ.", "600000.XX", "1" * 99])
def test_what_names_no_exchange_is_none(cell):
    assert read_symbol(cell) is None


def test_a_bare_code_takes_the_exchange_that_is_given():
    assert {read_symbol(code, "szse") for code in (1, 1.0, "000001", b"000001")} == {"000001.SZ"}
    assert read_symbol("600000.SH", "SZ") == "600000.SH"
    assert read_symbol("", "SZ") is None


@pytest.mark.parametrize("hold", [tuple, iter, np.array, lambda s: np.array(s, "S"), pd.Series, pa.array])
def test_any_collection_will_do(hold):
    assert check_symbols(hold(["sz000001", "600000.SS", "000001.SZ"])) == ("000001.SZ", "600000.SH")


@pytest.mark.parametrize("symbols", [600000, [600000], np.int64(600000), np.array([600000.0]), "600000"])
def test_a_bare_code_is_never_guessed_at(symbols):
    with pytest.raises(ff.FeedError, match=r"write 600000\.SH or 600000\.SZ"):
        check_symbols(symbols)
