"""From typed text to a syntax tree: one tokenizer and one grammar for all notations."""
