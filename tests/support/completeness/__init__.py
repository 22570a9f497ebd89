"""A clean simulated day against the same day under seeded faults: `judge(seed)`."""

from support.completeness.verdict import DERIVED, Verdict, judge

__all__ = ["DERIVED", "Verdict", "judge"]
