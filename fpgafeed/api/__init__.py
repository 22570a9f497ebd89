"""The public ways to get batches: from a file, from sockets, or from a handler."""
