"""PER rules: persons and families."""
