"""The quick form of the fault suite; bench/faults.py is the long one."""

import shutil
import subprocess

import pytest

from support.outages import CASES, run_case
from support.outages.ledger import Ledger

SIZE = 2500  # enough to lap a ring of 1 MiB


@pytest.mark.parametrize("name", CASES)
def test_the_accounts_balance(name):
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rnm", "true"]).returncode:
        pytest.skip("the fault suite needs `unshare -rnm`, `ip` and `nft`")
    accounts = run_case(name, SIZE)
    assert accounts["delivered"] + accounts["named"] == accounts["sent"] >= 2 * SIZE


@pytest.mark.parametrize("marks", [[1, 4], [1, 3, 3, 4], [1, 2, 3, 4], [1, 3, 4, 5], [1, 4, 3]])
def test_the_ledger_notices_accounts_that_do_not(marks):
    ledger = Ledger()
    ledger.marks, ledger.events = marks, [("feed", "gap", "", 2, 2, 1)]
    with pytest.raises(AssertionError):
        ledger.balance(range(1, 5))
