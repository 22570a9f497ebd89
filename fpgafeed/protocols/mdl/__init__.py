"""MDL, Datayes' TCP feed and its backup files.

Its many layouts are loaded on first use, so keep them out of what `format` and `protocol` import.
"""
