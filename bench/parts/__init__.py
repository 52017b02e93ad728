"""The parts of `compare.py`. Each prints Markdown."""
