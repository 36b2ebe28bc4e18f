"""What the three beeper engines have in common: live voices and the song player."""
