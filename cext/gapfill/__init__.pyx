"""Fills lost ticks and snapshots from a backup."""

include "merger.pyx"
include "backup.pyx"
