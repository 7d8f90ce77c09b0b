"""What takes the place of matching and of an optimal assignment, in a market with quantities."""
