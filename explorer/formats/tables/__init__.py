"""From a user's file to a grid of text, and from that grid to the fields of a market."""
