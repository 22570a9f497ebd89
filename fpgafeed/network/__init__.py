"""Feeds and their lines, and the sockets and packet rings that they arrive on.

It may import `catalog` and what is below, and the native modules, but not `files`.
"""
