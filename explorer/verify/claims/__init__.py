"""What is claimed: the paper's theorems, further true statements, and plausible false ones."""
