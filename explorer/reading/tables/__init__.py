"""From rows of cells to the arguments of a market. `matrix.market_fields` calls the rest.

In order: `frame` finds the table among titles, `header` its headings, and `columns` the names and
the values, or a `long_table`. `roles` tells bids from reserves and totals, and `numerals` reads the
amounts. `doubts` has those that rest on the numbers.
"""
