"""Joins live feeds of any protocol to a pipeline."""
