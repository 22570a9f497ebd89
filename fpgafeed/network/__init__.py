"""Feeds and their lines, and the sockets and packet rings that they arrive on."""
