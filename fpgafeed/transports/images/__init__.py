"""Images of a handler's books, for `subscribe(sync=True)`.

They have a ZeroMQ socket of their own, so that no other consumer's ring or queue ever holds one.
"""
