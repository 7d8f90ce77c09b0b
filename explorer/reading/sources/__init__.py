"""One small reader for each format that can be told by its banner, its name or its syntax."""
