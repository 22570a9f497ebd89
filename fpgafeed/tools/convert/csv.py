"""Conversion to CSV."""

from fpgafeed.formats.csv import CsvWriter
from fpgafeed.tools.convert.job import Job, Report
from fpgafeed.tools.convert.tables import export_tables


def write(job: Job) -> Report:
    return export_tables(job, CsvWriter)
