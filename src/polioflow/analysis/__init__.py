"""Runs, made into tables, diagnostics and comparisons."""
