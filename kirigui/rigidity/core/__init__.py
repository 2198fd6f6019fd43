"""What all methods share: the interfaces that each one implements, and the algorithms that work on any.

Start with `solver.py`, which lists what a method provides, and then `analysis.py`, which is its result.
`driver.py` calls an engine from Python, and `wave_tracer.py` explains cascades. Nothing here imports a
method.

An *engine* holds a method's state while moves are made. Its *progress* is the rank of the constraints, or the
number of rigid cells, and the *goal* is the progress of a rigid sheet. A move's *gain* is the progress that
it would add. A made move is *spare* if taking back that move alone would lose no progress.
"""
