"""From text to a `Grid` (`delimited`), and from a `Grid` to the fields of a market (`matrix`).

`matrix.market_fields` calls the others in this order: `selection` (--range), `size_line`,
`trimming`, `surveys` (--columns), `long_table`, `labels`, `numerals` and `totals`.
"""
