"""Whole-file work, with no click and no printing. The command and the library both call it."""
