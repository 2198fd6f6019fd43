"""Plots of sweeps. A chart is plain data, built off the GUI thread."""
