"""File formats, each with its reader beside its writer, behind `interface.FileFormat`.

They may import `pipeline` and what is below, but not one another.
"""
