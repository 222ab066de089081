"""Questions about codes: distances, bounds, error rates, which to choose, and which this is."""
