"""Finds the examples and links of the README and the manual, and follows the examples as a reader would."""
