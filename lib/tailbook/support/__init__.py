"""Internal plumbing that every layer may use: checks, the cache, workers and provenance."""
