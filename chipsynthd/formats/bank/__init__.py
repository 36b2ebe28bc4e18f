"""Banks: YAML files of presets and kits, for every engine."""
