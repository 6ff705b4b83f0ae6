"""Loads the TOML tables in `mappings/`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent
# A checkout keeps the tables beside the package; a wheel carries them inside it.
MAPPINGS = _PACKAGE / "mappings"
if not MAPPINGS.is_dir():
    MAPPINGS = _PACKAGE.parent / "mappings"


@cache
def table(name: str) -> dict[str, Any]:
    """The table `mappings/NAME.toml`. It is shared: do not change it."""
    return tomllib.loads((MAPPINGS / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def word_list(name: str, key: str) -> frozenset[str]:
    """A table's words that blanks part. The key of an inner table is dotted."""
    return frozenset(_text(name, key).split())


@cache
def phrase_list(name: str, key: str) -> tuple[str, ...]:
    """A table's phrases that commas part."""
    return tuple(" ".join(phrase.split()) for phrase in _text(name, key).split(","))


def _text(name: str, key: str) -> str:
    outer, _, inner = key.partition(".")
    return str(table(name)[outer][inner] if inner else table(name)[outer])
