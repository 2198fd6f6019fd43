"""The origami method, in which the quads of a partly folded Miura-ori can bend until they are fixed flat.

Start with `kernels/elimination.py` for the equations, and `solver.py` for what is built on them. A quad is
*flat* when no remaining flex bends it. The sheet counts as rigid when only its folding is left.
"""
