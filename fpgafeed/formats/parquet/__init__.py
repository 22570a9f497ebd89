"""Our Parquet exports and partitioned data sets.

It may import `formats.interface`, `formats.tables`, `pipeline` and what is below.
"""
