"""From a user's file to a `Market`, in one straight line.

1. `formats` picks a reader in `sources/`, which gives rows of cells and interprets none of them.
2. `tables.matrix.market_fields` makes the arguments of a `Market` from any such rows. Our own TOML
   and JSON are those arguments already (`documents`).
3. `adjustments` drops float noise and turns costs into values.

Names and flags decide what a row or a column is, from the table in `words`. A doubt that could
change the prices is a refusal, which names the flags that settle it. A note only names what was
left out. A `Reading` carries the flags through these steps, and collects the notes.
"""
