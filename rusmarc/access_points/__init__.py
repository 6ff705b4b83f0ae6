"""Headings: the model, and the ways between a field, a heading and its text."""
