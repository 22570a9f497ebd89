"""The long-running process: it receives, records, recovers and publishes, and watches itself.

It may import `api` and what is below.
"""
