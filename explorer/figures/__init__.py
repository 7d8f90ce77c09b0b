"""Graphviz, TikZ, plots and the HTML page."""
