"""The scenarios of tests/system/test_outages.py, with many more messages."""

from collections.abc import Iterator

from bench.harness import Result, use_test_support

SIZE = 100_000


def run() -> Iterator[Result]:
    use_test_support()
    from system import test_outages

    from support.outages import run_scenario

    for test in vars(test_outages).values():
        if not hasattr(test, "scenario"):
            continue
        name = test.scenario.__name__.removeprefix("test_")
        accounts = run_scenario(test.scenario, SIZE)
        sent, delivered, named = (accounts[key] for key in ("sent", "delivered", "named"))
        title = f"{name.replace('_', ' ').capitalize()}: {delivered:,} delivered and {named:,} named"
        yield Result(title, delivered + named, sent, "messages", "all sent", delivered + named == sent)
