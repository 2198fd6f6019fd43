"""The kernels of the connection method, which all work modulo a prime. Start with `elimination.py`.

sites, rows, equations, elimination           the link engine, from its tables up
elimination_log, flexes, stresses, queries    random flexes and self-stresses from the engine's log
parity                                        the fewest links, by linear matroid parity
tracker                                       the rigid clusters during a run
"""
