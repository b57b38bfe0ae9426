"""Replicates of a scenario, run in batches and stored as tables."""
