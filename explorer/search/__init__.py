"""The searches of one market: the sweep, the cell search, and single paths."""
