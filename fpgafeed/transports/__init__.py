"""Both ends of each transport: ZeroMQ, shared memory and NATS.

It may import `pipeline` and what is below, but no format or protocol.
"""
