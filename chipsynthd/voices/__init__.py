"""The drivers: each engine's live voices and song player, and the allocator."""
