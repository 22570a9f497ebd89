"""Joins a protocol to the channel layer and the stages, and says what a protocol must provide.

It knows no wire format. It may cimport base, records, market, sequence and derive.
"""

from _fpgafeed.base cimport NEVER, SECOND, member
from _fpgafeed.records cimport wake_at
from _fpgafeed.sequence cimport keep_checks

include "protocol.pyx"
include "inflow.pyx"
include "pipeline.pyx"
