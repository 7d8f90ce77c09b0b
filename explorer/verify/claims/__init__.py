"""What is claimed, and how one market tries it."""
