"""Diagrams of nodes and arcs, and their layout by Graphviz."""
