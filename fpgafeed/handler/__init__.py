"""The long-running process: it receives, records, recovers and publishes, and watches itself."""
