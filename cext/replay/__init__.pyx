"""Sends stored datagrams on time, with loss if that is asked for."""

include "renumber.pyx"
include "impairment.pyx"
include "playlist.pyx"
include "sender.pyx"
