"""Obtain and read the source files."""
