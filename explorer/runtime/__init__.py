"""The machine: errors, files, limits, memory, signals and threads. No mathematics."""
