"""The work behind the commands that test, replay and explain a feed."""
