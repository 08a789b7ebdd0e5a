"""`symctrl serve`: the page, and the routes for programs."""
