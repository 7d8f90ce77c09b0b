"""Plots of studies and of paths, on the axes of matplotlib."""
