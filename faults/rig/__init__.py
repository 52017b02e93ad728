"""The processes and stores that a scenario starts, breaks and cleans up."""
