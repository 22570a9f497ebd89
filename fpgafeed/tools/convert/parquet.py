"""Conversion to Parquet."""

from fpgafeed.formats.parquet.writer import ParquetWriter
from fpgafeed.tools.convert.tables import export_tables
from fpgafeed.tools.job import Conversion, Report


def write(job: Conversion) -> Report:
    """A Parquet file for each type."""
    return export_tables(job, ParquetWriter)
