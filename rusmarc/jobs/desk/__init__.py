"""The cataloguer's desk: her files, the questions that they raise, her answers and the result."""
