"""MDL, Datayes' TCP feed and its backup files."""
