"""Single runs: one path of an auction, with no graph."""
