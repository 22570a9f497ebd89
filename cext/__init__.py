"""The compiled half of fpgafeed. Nothing here is public."""
