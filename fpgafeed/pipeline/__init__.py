"""Builds the native stages from a caller's choices, and has the loop that every source shares.

It may import `files`, `network` and what is below. Of a protocol, it sees only the layouts.
"""
