"""One small reader for each format. `explorer.reading.formats` chooses among them."""
