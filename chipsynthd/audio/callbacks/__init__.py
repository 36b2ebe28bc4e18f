"""The machine code that PortAudio, JACK, ALSA and the null clock run. It never meets Python."""
