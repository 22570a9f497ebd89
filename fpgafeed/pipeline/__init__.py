"""Assembles the stages between a source and a sink: decode, sequence, derive."""
