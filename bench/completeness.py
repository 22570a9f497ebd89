"""The test of tests/system/test_completeness.py, over many more seeds.

`python -m bench.completeness 7 100-199` takes chosen seeds. It tells the faults and the first wrong rows of
each that fails, and of each that is named alone.
"""

import sys
from collections import Counter
from collections.abc import Container, Iterator, Sequence

from bench.harness import Result, use_test_support

SEEDS = range(2000)


def run(seeds: Sequence[int] = SEEDS, told: Container[int] | None = None) -> Iterator[Result]:
    use_test_support()
    from support.completeness import DERIVED, judge

    wrong, right, needless, failed = Counter(), Counter(), Counter(), []
    early = replayed = 0
    for seed in seeds:
        verdict = judge(seed)
        early += verdict.early
        replayed += bool(verdict.replayed)
        wrong.update(verdict.failures)
        right.update(verdict.right)
        needless.update(verdict.needless)
        if verdict.failures:
            failed.append(seed)
        if told is not None and (verdict.failures or seed in told):
            print(f"seed {seed}: {verdict.describe()}", flush=True)
    yield Result(
        f"Seeds that fail, first {failed[:10]}", len(failed), len(seeds), "seeds", "none", not failed
    )
    for name in DERIVED:
        yield Result(
            f"`{name}`: wrong and unflagged", wrong[name], right[name], "rows", "none", not wrong[name]
        )
    for name in DERIVED:
        yield Result(f"`{name}`: right but flagged", 100 * needless[name] / max(right[name], 1), 100, "%")
    yield Result("Interval rows written before their last tick came", early, right["book"], "rows")
    yield Result("A resend from the first tick, taken as a replay", replayed, len(seeds), "seeds")
    for title, name in ("Ticks delivered twice", "ticks twice"), ("`Books` trusted and wrong", "Books"):
        yield Result(title, wrong[name], len(seeds), "in so many seeds", "none", not wrong[name])
    if seeds is SEEDS:
        yield from five_lost_ticks()


def five_lost_ticks(draws: int = 10, ticks: int = 200_000) -> Iterator[Result]:
    """What five ticks cost that are lost from a day of 240 symbols, over all the draws."""
    use_test_support()
    from support.completeness.losses import cost_of_five_ticks

    costs = [cost_of_five_ticks(seed, ticks) for seed in range(draws)]
    for name in costs[0]:
        wrong, needless, right = map(sum, zip(*(each[name] for each in costs), strict=True))
        title, share = f"Five ticks lost, `{name}`", 100 * needless / right
        yield Result(f"{title}: wrong and unflagged", wrong, right, "rows", "none", not wrong)
        yield Result(f"{title}: right but flagged", share, 100, "%", "under 5%", share < 5)


def main(words: list[str]) -> bool:
    spans = [word.split("-") for word in words]
    if not all(len(span) <= 2 and all(map(str.isdecimal, span)) for span in spans):
        sys.exit("give seeds, or ranges of them, such as: 7 100-199")
    seeds = [seed for span in spans for seed in range(int(span[0]), int(span[-1]) + 1)]
    results = list(run(seeds or SEEDS, {int(span[0]) for span in spans if len(span) == 1}))
    for result in results:
        print(f"{result.name}: {round(result.ours, 2):,} / {result.baseline:,} {result.unit}")
    return any(result.met is False for result in results)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
