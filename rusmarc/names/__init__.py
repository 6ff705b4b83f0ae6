"""Names across a whole catalogue: the name index and authority files."""
