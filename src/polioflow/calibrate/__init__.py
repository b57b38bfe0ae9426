"""Priors, likelihood, sampling and validation."""
