"""The markets of a campaign: random ones, all of a size, or all profiles of a size."""
