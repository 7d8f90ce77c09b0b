"""Running many markets, in batches and with a journal, and summing up their verdicts."""
