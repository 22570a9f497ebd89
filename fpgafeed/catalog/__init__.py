"""Every record type by name, whoever declares it, and its columns in a table."""
