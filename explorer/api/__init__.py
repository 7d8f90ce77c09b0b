"""The public functions. They turn a user's words into objects, and wrap the results."""
