"""The price plane of two items. Like a graph it is a `Scene`, so its TikZ can be restyled."""
