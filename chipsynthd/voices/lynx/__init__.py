"""The Atari Lynx, as the HandyMusic driver plays it."""
