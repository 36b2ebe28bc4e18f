"""Octode 2k16 presets and songs."""
