"""MARCXML and its dialects."""
