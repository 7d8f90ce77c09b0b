"""From text to a `Grid` (`delimited`), and from a `Grid` to the fields of a market (`matrix`).

`matrix.market_fields` calls the others in this order: `selection` (--range), `size_line`,
`trimming`, `surveys` (--columns), `long_signs`, `long_table`, `labels`, `numerals` and `totals`.

For a table that is refused, `no_numbers`, `remedies` and `blocks` find the cause and the ways on.
"""
