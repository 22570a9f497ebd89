import re

from support.process import fpgafeed


def test_the_demo_shows_the_market_its_gaps_and_what_it_measured():
    output = fpgafeed("demo").stdout
    assert re.search(r"bid [\d,]+ @ [\d.]+ +ask [\d,]+ @ [\d.]+", output)
    assert re.search(r"\.S[HZ] trade +[\d,]+ @ [\d.]+", output)
    assert re.search(r"rate +[\d,]+ records", output) and re.search(r"median [\d,]+ us", output)
    assert re.search(r" book .*\n( +[\d,]+ +[\d.]+ \| [\d.]+ +[\d,]+\n){5}", output)
    dropped, named = map(int, re.search(r"dropped (\d+); the gap alarms name (\d+)", output).groups())
    alarms = re.findall(r"GAP +feed .* \((\d+)\)", output)
    assert sum(map(int, alarms)) == named >= dropped > 0
