"""Benchmarks. Each module has a `run()` that measures fpgafeed and its baseline in the same run."""
