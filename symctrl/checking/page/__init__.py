"""From a page of work to its statements. All of it works on text, and nothing is calculated."""
