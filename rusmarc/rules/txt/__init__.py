"""TXT rules: typing and coding in the text of a name."""
