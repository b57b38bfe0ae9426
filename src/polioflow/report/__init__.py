"""Tables, made into figures, HTML and Markdown."""
