"""Every record type by name, whoever declares it, and its columns in a table.

It may import `records`, `market` and the protocols' layouts, and nothing native.
"""
