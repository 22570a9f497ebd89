"""Conversion to Parquet."""

from fpgafeed.formats.parquet.writer import ParquetWriter
from fpgafeed.tools.convert.job import Job, Report
from fpgafeed.tools.convert.tables import export_tables


def write(job: Job) -> Report:
    return export_tables(job, ParquetWriter)
