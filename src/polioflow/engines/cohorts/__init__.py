"""The model as counts: drawn at random (`cohorts`), or at their expected values (`mean_field`)."""
