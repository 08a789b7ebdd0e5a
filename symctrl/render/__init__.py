"""Text, LaTeX, Markdown, HTML and JSON. Nothing here solves or simplifies."""
