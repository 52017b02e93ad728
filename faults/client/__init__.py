"""Uses the product as agencies and citizens do, and records what it acknowledges."""
