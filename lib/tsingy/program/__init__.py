"""Private: parameters, manuals, errors, and the loop that streams blocks through workers."""
