"""Designing: the document and its history, the canvas with its tools, and the read-out."""
