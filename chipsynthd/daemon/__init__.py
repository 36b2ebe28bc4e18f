"""The daemon's supervisor process: its life, reloads, recording and recovery."""
