"""Horizons from a few seeds, relative geologic time, and data read along them."""

__all__: list[str] = []
