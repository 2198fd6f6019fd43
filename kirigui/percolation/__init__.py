"""Rigidity percolation by the power of k choices: what a sweep asks for, its runs, and their statistics.

A *run* makes the moves of a sheet one at a time. At each *step* it draws k *candidates* at random, and a
*rule* chooses one of them. With M possible moves, r = step / M. A run's *progress* is the DOF removed so far,
or the number of rigid cells, and the sheet is rigid when the progress reaches the *goal*.

A `Sweep` is the user's request. It expands into *settings*, one for each combination of sheet, method, rule
and k. A *series* holds the finished runs of one setting, and `Results` holds all the series.

Start with sweeps.py, settings.py and results.py. `execution` makes the runs, and `statistics` measures them.
"""
