"""The table of record formats. A new format is a module in this folder and a line here."""

from functools import cache
from importlib import import_module
from typing import NamedTuple

from rusmarc.messages import ConfigError, Message
from rusmarc.records.formats.base import Format


class Listed(NamedTuple):
    name: str
    module: str  # dialects share one, and `--from` takes its name for any of them
    extensions: tuple[str, ...] = ()
    offered: bool = True  # by `--from` and `--to`; if not, only input that came so is written so


# A file is tried against the modules in this order. Of two lines with one extension, the later
# is written for it, but records that came in the earlier format stay in it.
TABLE = (
    Listed("iso2709", "iso2709", (".mrc", ".iso", ".marc", ".iso2709")),
    Listed("marcxml", "xml", (".xml", ".marcxml", ".mrx")),
    Listed("marcxchange", "xml"),
    Listed("ruslan", "xml"),
    Listed("florence", "xml", offered=False),
    Listed("junimarc", "junimarc", offered=False),
    Listed("opac", "opac", offered=False),
    Listed("json", "json", (".json",)),
    Listed("jsonl", "json", (".jsonl", ".ndjson")),
    Listed("irbis", "irbis", (".txt", ".mrk")),
    Listed("aleph", "aleph", (".txt",), offered=False),
    Listed("mrk", "mrk", (".txt", ".mrk")),
    Listed("lines", "lines", (".txt",)),
)
MODULES = {name: row.module for row in TABLE for name in (row.module, row.name)}
OUTPUT_FORMATS = tuple(row.name for row in TABLE if row.offered)
INPUT_FORMATS = tuple(name for name in MODULES if name in (*OUTPUT_FORMATS, MODULES[name]))

_UNKNOWN = Message(
    "“{name}” is not a format of records. Choose from: {names}.",
    "Формат записей «{name}» неизвестен. Возможные значения: {names}.",
)


@cache
def format_named(name: str) -> Format:
    """Its module is imported only when a file calls for it, so that a run starts sooner."""
    found: Format = import_module(f"{__package__}.{MODULES[name]}").FORMAT
    return found


def with_extension(extension: str) -> list[str]:
    return [row.name for row in TABLE if extension in row.extensions]


def extensions_of(name: str) -> tuple[str, ...]:
    """Those that a file in this format may have, the usual one first."""
    rows = sorted(TABLE, key=lambda row: row.name != name)
    found = next(row.extensions for row in rows if row.module == MODULES[name] and row.extensions)
    # The text formats share their extensions, and `.mrk` is the usual one only for its own.
    return found[::-1] if name == "mrk" else found


def check_format(name: str | None, known: tuple[str, ...]) -> None:
    if name is not None and name not in known:
        raise ConfigError(_UNKNOWN.fill(name=name, names=", ".join(known)))
