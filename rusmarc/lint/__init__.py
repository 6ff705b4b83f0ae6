"""The engine: what a rule is, and how rules are chosen, run and their fixes made."""
