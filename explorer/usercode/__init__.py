"""Loading a user's file, sending it to workers, and telling whether it has changed."""
