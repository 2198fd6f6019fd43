"""Plots as plain data, free of Qt, and their printing by matplotlib."""
