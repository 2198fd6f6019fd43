"""The canvas's tools, which decide what hovering, clicking and dragging do.

One tool is active at a time. A stroke is one drag, from press to release. Start with the base class in
`tool.py`, and then read `edit_tool.py`.
"""
