"""The long form of the fault suite, whose cases are shared with the tests."""

from collections.abc import Iterator

from bench.harness import Result, use_test_support

SIZE = 100_000


def run() -> Iterator[Result]:
    use_test_support()
    from support.outages import CASES, run_case

    for name in CASES:
        accounts = run_case(name, SIZE)
        sent, delivered, named = (accounts[key] for key in ("sent", "delivered", "named"))
        title = f"{name.replace('_', ' ').capitalize()}: {delivered:,} delivered and {named:,} named"
        yield Result(title, delivered + named, sent, "messages", "all sent", delivered + named == sent)
