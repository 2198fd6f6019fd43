"""Writing designs and results for other programs and for cutters.

Each module writes one family of formats, and formats.py registers them; meshes.py is a short one to start
with. `cutting` makes the files for laser and craft cutters. Pictures and animations need Qt, so
`gui.drawing.export` writes those.
"""
