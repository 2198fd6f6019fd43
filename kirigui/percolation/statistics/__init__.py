"""The measures, confidence intervals and fits of a sweep's results, and the forms in which they are reported.

P(r) is the share of runs that are rigid once a share r of the moves is made, and r_c is its midpoint. P′(r)
is the same share when a few floppy cells are ignored.

Start with thresholds.py. intervals.py adds confidence intervals, and scaling.py fits against the size L. The
output is in summary.py (JSON), tidy_records.py (CSV rows) and text_tables.py (tables for people).
"""
