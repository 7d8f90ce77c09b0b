"""Reading markets; writing and reading results."""
