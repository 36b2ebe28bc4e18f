"""The drivers: each source's live voices and song player, and the allocator."""
