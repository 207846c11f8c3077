"""Private: field formats, read and written."""
