"""From text to a grid, and from a grid to the fields of a market."""
