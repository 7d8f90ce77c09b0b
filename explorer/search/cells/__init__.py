"""The cell search, and what is proved and counted with it."""
