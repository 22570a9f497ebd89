"""Joins live feeds of any protocol to a pipeline. `protocols` is the table of them.

It may import the protocols and what is below.
"""
