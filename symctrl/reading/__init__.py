"""From what people type or pass to sympy objects. No text is ever run."""
