"""Ordinary tables, in files and databases, read as batches of text cells."""
