"""The playback controls below the canvas, which animate the sheet without changing the design.

A player animates a cascade (rigidity spreading from cell to cell in waves), the opening of a linked sheet, or
the bending of an origami sheet. Each works by setting the presenter's transient state. Start with
`cascade_player.py`.
"""
