"""Song source for the three ZX Spectrum beeper engines: BM-1, Pytha and Octode 2k16."""
