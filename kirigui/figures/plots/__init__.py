"""The kinds of plot, each a function from a `PlotContext` to a `Chart`.

The symbols are the paper's: r is the share of the moves made, P the share of runs that are rigid, r_c the
critical r, r_min the least r that can be rigid, k the number of candidates and L the sheet's size. A *family*
is the series that one line passes through.

Start with `registry.py`, which lists every plot. The other files are mostly grouped by x axis.
"""
