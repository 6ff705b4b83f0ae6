"""FMT rules: the field against the format."""
