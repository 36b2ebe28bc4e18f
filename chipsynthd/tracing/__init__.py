"""The traces of native songs. Each machine's module has `trace(engine, path, options, samples)`."""
