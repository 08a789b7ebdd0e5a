"""Structure and design: subspaces, gains, Gramians and Riccati equations."""
