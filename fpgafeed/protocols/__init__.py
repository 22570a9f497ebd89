"""The vendors' protocols, a folder each. Each ends in `tick` and `depth`.

Their layouts are declarations, below `catalog`. The rest may import `pipeline` and what is below, and the
two `interface` modules, but no other vendor.
"""
