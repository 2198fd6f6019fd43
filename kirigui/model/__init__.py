"""Sheets and designs: immutable data and geometry."""
