"""Tables that we cannot vouch for: arrays and frames in memory, CSV, and Parquet that another program saved.

It may import `formats.parquet`, whose source it feeds, and what is below.
"""
