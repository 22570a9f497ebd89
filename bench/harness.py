"""What the benchmarks share."""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Result:
    """One comparison. `met` is None where the row has no target."""

    name: str
    ours: float
    baseline: float
    unit: str
    target: str = ""
    met: bool | None = None


def at_most(name: str, ours: float, baseline: float, unit: str, times: float) -> Result:
    return Result(name, ours, baseline, unit, f"at most {times:g}x", ours <= baseline * times)


def faster(name: str, ours: float, baseline: float, unit: str, times: float) -> Result:
    return Result(name, ours, baseline, unit, f"{times:g}x faster", ours * times <= baseline)


def check(condition: object, what: str) -> None:
    """A timing counts only when the work was done right."""
    if not condition:
        raise SystemExit(f"benchmark result is wrong: {what}")


def compile_c(name: str, folder: Path, *flags: str) -> Path:
    output = folder / name
    source = Path(__file__).with_name(f"{name}.c")
    subprocess.run(["cc", "-O2", "-D_GNU_SOURCE", *flags, "-o", output, source], check=True)
    return output


def use_test_support() -> None:
    """Lets a benchmark import the tests' `support` package."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
