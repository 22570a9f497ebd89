"""Anybody's arrays, frames and Arrow tables as our records, by column name.

`conversion.records_from` is the way in. It may import `catalog` and what is below.
"""
