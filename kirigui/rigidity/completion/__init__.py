"""Hint, Prune and Complete for any method: the best next move, the spare moves, and the way to rigid.

Start with `advice.py`. A *scope* limits the moves to a block of the sheet, or to a symmetry. An *orbit* is a
move together with its images under that symmetry; without a symmetry, each orbit is one move.
"""
