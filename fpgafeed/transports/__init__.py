"""Both ends of each transport: ZeroMQ, shared memory and NATS."""
