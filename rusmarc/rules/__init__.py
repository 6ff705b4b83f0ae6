"""The audit rules, one module a family, and the engine that runs them."""
