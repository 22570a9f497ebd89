"""Symbols, trading phases and the exchanges' calendar.

It may cimport base and records.
"""

from libc.stdlib cimport free

from _fpgafeed.base cimport zeroed

include "symbols.pyx"
