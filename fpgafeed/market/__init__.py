"""Symbols, dates and times, as the exchanges and callers write them.

It may import `records`.
"""
