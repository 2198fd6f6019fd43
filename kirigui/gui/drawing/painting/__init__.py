"""This package paints scenes with Qt.

Start with `painters.py`, which paints layers through a `Camera`. `scene_view.py` is the widget that shows a
scene with zoom and pan, and `raster_cache.py` keeps its repaints quick.
"""
