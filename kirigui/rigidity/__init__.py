"""The rigidity of designs: their DOF, their rigid parts, and the fewest moves that make them rigid.

Start with `solvers.py`, which lists each method's solver and analyses any design. Imports run downwards:

    stepper.py, completion/     making moves one at a time; Hint, Prune and Complete
    solvers.py                  the table of methods
    links/, cells/, origami/    one folder for each kind of move; none imports another
    core/                       the interfaces that they implement, and the algorithms that they share
    jit/                        runs kernels, compiled by numba or as plain Python

A *kernel* is a function that numba can compile. All kernels are in folders named `kernels`, because the cache
of machine code is keyed by the files in those folders.
"""
