"""The public ways to get batches: from a file, from sockets, or from a handler.

`formats` is the table of file formats. It may import `live` and what is below.
"""
