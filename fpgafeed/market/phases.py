"""The first letter of each exchange's trading phase code, as the `phase` of a `depth`."""

SSE_PHASES = dict(zip("SCTBUEPMNV", "SOTBCEHHHV", strict=True))
SZSE_PHASES = {letter: letter for letter in "SOTBCEHAV"}
