"""The sweep over every state, the price graph that it finds, and that graph's paths."""
