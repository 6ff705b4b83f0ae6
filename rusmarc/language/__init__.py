"""Russian and Ukrainian text, with no knowledge of MARC."""
