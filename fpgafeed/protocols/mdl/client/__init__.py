"""MDL over TCP: naming a server, logging on to it, and choosing what to ask for.

It may import what `protocols` may.
"""
