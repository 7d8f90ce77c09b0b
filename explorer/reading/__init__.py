"""From a user's file to a `Market`. `markets.read_market` takes these steps:

1. It fetches the bytes of a file, unless it was given text or a Python object.
2. `formats` tells which format they are in, and calls its reader in `sources/`. A new format is
   plugged in there. The reader returns a `Grid`: rows of cells, with nothing yet interpreted.
3. `tables.matrix` finds the names, values and reservation prices in the `Grid`, and returns them
   as fields, the arguments of a `Market`. Our own TOML and JSON give fields at once (`documents`).
4. `adjustments` drops float noise and turns costs into values, and the `Market` is built.
5. `ranks` and `plausibility` check for signs of a misreading, such as ranks in the place of values.

Two rules hold in every reader. All that could bear on the values is used, named as left out, or
refused. And a flag that a refusal names works: where that is not certain, a reader offers `Advice`,
and `advice` tries it on the source before it is shown.

A `ReadContext` carries the user's options through every step, and collects the notes to log.
"""
