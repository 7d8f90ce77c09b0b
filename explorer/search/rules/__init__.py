"""Asking a rule for its sets: the table of its answers, and rules that users write."""
