"""The edge: names become objects, amounts become ticks, and plain values are wrapped for users."""
