"""ATMlib songs and presets."""
