"""Drawings, plots, slides and the HTML page of a finished result. Nothing here starts a search.

    result -> Diagram -> Layout -> Scene -> SVG, TikZ, PDF or PNG

`graphs/` turns a result into a `Diagram` of nodes and arcs, and has Graphviz lay it out. `plane/`
builds a `Scene` directly. `render/` defines the `Scene`, and writes it in each format. `plots/`
leaves all that to matplotlib. `api/figure_types.py` joins the steps for each type of figure.
"""
