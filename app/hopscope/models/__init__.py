"""One module per published method: arrays in, arrays out, no I/O."""
