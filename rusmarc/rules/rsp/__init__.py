"""RSP rules: roles, and who stands in the heading."""
