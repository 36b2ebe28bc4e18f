"""ATMlib presets and songs."""
