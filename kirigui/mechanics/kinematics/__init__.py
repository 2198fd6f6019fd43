"""Finite motions of a linked sheet, followed by predictor-corrector continuation.

A *real* motion is a finite one, as opposed to a flex that exists only to first order. A *trial flex* is a
direction in which to try leaving the closed pose. An *opening* is a real motion from the closed pose to the
end of its *travel*.

Start with `opening.py`, which searches for openings. It takes flexes from `trial_flexes.py` and follows them
with `continuation.py`, whose corrector is in `linkage.py`. `mobility.py` counts the DOF of a moved sheet.
"""
