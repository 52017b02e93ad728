"""The servers that are compared, each set up with the same people and clients."""
