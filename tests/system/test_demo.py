import re

import numpy as np
from click.testing import CliRunner

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from fpgafeed.cli.commands import demo
from fpgafeed.cli.story import Story
from fpgafeed.tools.demo.checking import compare
from fpgafeed.tools.demo.scenario import LOSSY, WHOLE, Scenario, write_captures

SMALL = Scenario(symbols=40, auction_s=2, backup_lag_s=14, speed=8)


def numbers(pattern, output):
    found = re.search(pattern.replace("N", r"([\d,]+)"), " ".join(output.split()))
    assert found, output
    return [int(number.replace(",", "")) for number in found.groups()]


def test_the_demo_tells_of_a_burst_a_loss_and_the_healing(monkeypatch):
    monkeypatch.setattr(demo, "SCENARIO", SMALL)
    result = CliRunner().invoke(demo.command, catch_exceptions=False)
    output = result.output
    assert result.exit_code == 0, output
    assert {"OPEN", "LOSS", "PROOF", "REPAIR"} <= set(re.findall(r"^[A-Z]+\b", output, re.MULTILINE)), output
    trusted = [int(count) for count in re.findall(r"^09:3.* (\d+) of 40$", output, re.MULTILINE)]
    assert min(trusted) < trusted[-1] == 40
    cut, by_kernel, lost, filled = numbers(r"cut N datagrams, .*? N\. .*? N messages .*? N ticks", output)
    assert lost >= cut > 0 and filled > 0 and (by_kernel or lost == cut)
    right, rows = numbers("N of N book rows", output)
    assert right == rows > 1000
    assert numbers("N of N books ended", output) == [40, 40]


def test_the_check_finds_the_books_that_the_outage_spoils(tmp_path):
    write_captures(SMALL, tmp_path)
    whole, lossy = (ff.read(tmp_path / name, types=["book"])["book"].copy() for name in (WHOLE, LOSSY))
    honest = compare(lossy, whole)
    assert honest.trusted_but_wrong == 0 < honest.flagged_and_wrong and honest.books_right < honest.books
    lossy["flags"] = 0
    assert compare(lossy, whole).trusted_but_wrong == honest.flagged_and_wrong


def test_drops_that_were_not_planned_are_told(capsys):
    events = np.zeros(2, DTYPES["event"])
    events["kind"], events["layer"], events["count"] = b"gap", [b"socket", b"consumer"], [7, 9]
    story = Story(SMALL)
    story.take(ff.Batch("event", events))
    story.sum_up(3)
    assert numbers("not planned.* cut N .* kernel dropped N.* missed N", capsys.readouterr().out) == [3, 7, 9]
