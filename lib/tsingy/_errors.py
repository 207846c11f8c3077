"""The one exception that Tsingy raises for bad input."""


class TsingyError(ValueError):
    """Bad data or a bad parameter. The message is one line: what is wrong and how to mend it."""
