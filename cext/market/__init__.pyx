"""Symbols, and the exchanges' calendar."""

include "symbols.pyx"
