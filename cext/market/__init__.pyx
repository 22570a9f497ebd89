"""Symbols, kinds of instrument, trading phases and the exchanges' calendar.

It may cimport base and records.
"""

from collections import namedtuple

from libc.stdlib cimport free

from _fpgafeed.base cimport NEVER, zeroed
from _fpgafeed.records cimport SHANGHAI

include "kinds.pyx"
include "symbols.pyx"
