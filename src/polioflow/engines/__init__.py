"""A scenario and a seed, run to daily counts."""
