"""Headings that name no one: laws, uniform titles, standards and patents, places."""
