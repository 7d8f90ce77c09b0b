"""Inner loops, in the subset of Python that `native` compiles. Each has a plain twin to read it by.

A set is a word: item i is bit i, and the null item is the bit after the last item's. So up to 63
items fit. Prices and values are net, and the null item is one more item, whose price is zero.
"""
