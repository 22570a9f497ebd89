"""`python -m bench [NAME ...]`: run the benchmarks inside a private network namespace."""

import importlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path

from bench.harness import Result

OUTER_NAMESPACE = "FPGAFEED_BENCH_OUTER_NETNS"


def enter_private_namespace() -> None:
    here = os.readlink("/proc/self/ns/net")
    if os.environ.get(OUTER_NAMESPACE, here) == here:
        os.environ[OUTER_NAMESPACE] = here
        script = 'ip link set lo up multicast on && exec "$@"'
        os.execvp("unshare", ["unshare", "-rn", "sh", "-c", script, "sh", sys.executable, *sys.orig_argv[1:]])


def row(result: Result) -> str:
    ratio = result.ours / result.baseline if result.baseline else float("inf")
    versus = f"{ratio:.2f}x" if ratio >= 0.5 or not ratio else f"1/{1 / ratio:.1f}"
    versus = versus if result.baseline else ""
    verdict = {True: "met", False: "MISSED", None: ""}[result.met]
    figures = (f"{value:,.{0 if value >= 100 else 2}f}" for value in (result.ours, result.baseline))
    return "| " + " | ".join([result.name, *figures, result.unit, versus, result.target, verdict]) + " |"


def print_table(name: str, results: Iterable[Result]) -> None:
    print(f"\n{name}\n\n| measure | fpgafeed | baseline | unit | ratio | target | |")
    print("|---|--:|--:|---|--:|---|---|")
    for result in results:
        print(row(result), flush=True)


def main() -> None:
    known = sorted(
        path.stem for path in Path(__file__).parent.glob("*.py") if "\ndef run(" in path.read_text()
    )
    names = sys.argv[1:] or known
    if not set(names) <= set(known):
        sys.exit(f"choose from: {' '.join(known)}")
    enter_private_namespace()
    for name in names:
        print_table(name, importlib.import_module(f"bench.{name}").run())


if __name__ == "__main__":
    main()
