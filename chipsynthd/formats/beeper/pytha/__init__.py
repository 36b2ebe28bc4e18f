"""Pytha presets and songs."""
