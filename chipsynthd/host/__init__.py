"""Plain Python over the core: its handle, the images that it reads, and the transport."""
