"""MDL's `.bin` and CSV backups. Both are read as binary messages, so one decoder serves files and TCP.

It may import what `protocols` may.
"""
