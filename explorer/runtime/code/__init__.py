"""What `usercode` is built on: what users' code imports, how it is loaded, and what it uses."""
