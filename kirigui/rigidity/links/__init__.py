"""The connection method, in which rigid tiles are linked by pins at their corners.

A tile's *twist* is its velocity (u, v, spin), and a *flex* is an infinitesimal motion, with one twist for
each tile. A link adds two linear equations on the twists, and the DOF is 3·tiles less their rank. A
*self-stress* weights the equations so that they sum to zero. A *bar* joins two corners that lie apart, with
one equation.

Start with `solver.py`, and then `rigidity.py`, which chooses between exact ranks (`engine.py`, `basis.py`)
and numerical ones (`constraints.py`, `numerical_rank.py`). `search.py` finds the fewest links.
"""
