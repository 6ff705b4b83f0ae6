"""Character sets: their names and codecs, and how one is told from bytes."""
