"""GMD, the FPGA card's multicast: its layouts, its encoder, and what a capture shows of it.

`layouts` and `depth_map` may import only `records`; the rest, what `protocols` may.
"""
