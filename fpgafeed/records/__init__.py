"""Our own record layouts. Each is declared once; dtypes, decoders and exports follow from it.

It imports nothing of ours.
"""
