"""What is known of a user's claim before it runs: how it goes over the states."""
