"""TTL rules: the name fields against the statement of responsibility."""
