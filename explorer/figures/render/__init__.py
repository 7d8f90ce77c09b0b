"""A figure as lines, boxes and words at known places, and the formats that it is written in."""
