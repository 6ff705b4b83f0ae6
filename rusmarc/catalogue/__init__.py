"""What needs the whole catalogue: the name index, authority files, the review loop."""
