"""Rebuilt books against the exchange's snapshots."""
