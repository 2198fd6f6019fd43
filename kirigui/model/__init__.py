"""Sheets and designs, as immutable data and geometry. Nothing here analyses, draws or reads a file.

Start with `designs/design.py`. A design is a sheet (`sheets`), a method (`methods`) and the moves made.
`options` has the choices that users name, and the modules beside this one are helpers for every layer.
"""
