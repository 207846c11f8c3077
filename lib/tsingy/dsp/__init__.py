"""Private: signal processing that the methods share."""
