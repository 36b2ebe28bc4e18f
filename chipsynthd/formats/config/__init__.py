"""The config: engine settings, routing, tuning and ports."""
