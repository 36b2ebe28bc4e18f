"""What the three beeper sources have in common: live voices, the song player and the exports."""
