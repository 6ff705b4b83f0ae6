"""A cataloguer's decisions on changes: review sheets, and how they are applied."""
