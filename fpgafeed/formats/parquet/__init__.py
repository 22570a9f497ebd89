"""Our Parquet exports and partitioned data sets."""
