"""One module for each fault. Its `run` gives a line of what it measured."""
