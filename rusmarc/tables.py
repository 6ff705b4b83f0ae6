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
