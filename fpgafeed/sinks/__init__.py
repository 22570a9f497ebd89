"""Where records and datagrams go: subscribers and files."""
