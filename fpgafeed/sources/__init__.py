"""Where datagrams and records come from: sockets and files."""
