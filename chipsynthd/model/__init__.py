"""What compiled and plain code share: layouts, opcodes, limits, field descriptions."""
