"""Settings and tables, resolved into the plain arrays that engines run."""
