"""The exchanges' channels: which ticks are in turn, and which are missing."""

include "window.pyx"
