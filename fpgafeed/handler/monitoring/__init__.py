"""Alarms and metrics for a running handler, and the view that `top` draws from them.

It may import what `handler` may.
"""
