"""Conversion to CSV."""

from fpgafeed.formats.csv import CsvWriter
from fpgafeed.tools.convert.tables import export_tables
from fpgafeed.tools.job import Conversion, Report


def write(job: Conversion) -> Report:
    """A CSV file for each type."""
    return export_tables(job, CsvWriter)
