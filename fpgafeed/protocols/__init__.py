"""The vendors' protocols. Each ends in `tick` and `depth`."""
