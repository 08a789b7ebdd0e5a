"""Models, and the ways between them."""
