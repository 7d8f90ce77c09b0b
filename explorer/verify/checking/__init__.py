"""Checking one claim on one market."""
