"""What is in a stored feed, and what is missing from it."""
