"""The demo: a simulated opening with an outage, sent through a real handler and checked."""
