"""A reproducible workflow for spatial polio models."""
