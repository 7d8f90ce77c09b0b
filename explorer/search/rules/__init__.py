"""Asking a rule for its sets, and the rules, auctions and targets that users write."""
