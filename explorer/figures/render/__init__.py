"""A `Scene` of lines, boxes and text at known places, and the formats that it is written in."""
