"""The level sweep, the price graph and its paths, and the proof by cells."""
