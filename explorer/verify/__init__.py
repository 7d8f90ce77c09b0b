"""Claims, market generators, campaigns, shrinking and studies."""
