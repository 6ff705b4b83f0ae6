"""Bodies and meetings: split, repair, render, parse."""
