"""Claims, and how they are checked on one market and on many. Studies of rules."""
