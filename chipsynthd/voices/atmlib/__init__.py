"""The Arduboy, as ATMlib plays it."""
