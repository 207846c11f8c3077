"""Private: adding the programs to an installation of Madagascar, and taking them out."""
