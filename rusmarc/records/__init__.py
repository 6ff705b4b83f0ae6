"""Records as bytes and as fields: formats, character sets, embedded fields."""
