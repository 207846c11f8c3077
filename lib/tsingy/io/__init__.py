"""Private: RSF headers and streams, and field formats."""
