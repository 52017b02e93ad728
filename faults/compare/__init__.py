"""Holds a store against what the client recorded."""
