"""The text and tables of each section of the report."""
