"""The one reader of tables: file → grid of text → table with headers → numbers and dates."""
