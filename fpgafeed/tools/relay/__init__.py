"""Carries a subscription to another transport."""
