"""Many markets: generators, batches, journals, shrinking, reports and studies."""
