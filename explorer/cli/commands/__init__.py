"""One module for each command. Each parses its options, calls `api`, and prints."""
