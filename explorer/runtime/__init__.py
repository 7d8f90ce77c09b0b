"""The machine: errors, files, users' code, limits, memory, signals and threads. No mathematics."""
