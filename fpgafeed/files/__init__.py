"""Finding, reading and safely writing files, whatever they hold.

It may import `catalog` and what is below, and the native modules, but not `network`.
"""
