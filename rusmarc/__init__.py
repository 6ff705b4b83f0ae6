"""GOST headings, audit and repair for the name fields of RUSMARC catalogues."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from rusmarc.access_points.model import (
    Body,
    Designation,
    Family,
    Heading,
    LegalTitle,
    Person,
    Place,
    PlainName,
    Trademark,
    UniformTitle,
    Unit,
)
from rusmarc.access_points.roles import Role
from rusmarc.api.headings import heading, headings
from rusmarc.language.dates import Date, Dates
from rusmarc.messages import ConfigError, FileError, RusmarcError
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.reading import read
from rusmarc.records.record import Record

__version__ = "0.1.0"

__all__ = [
    "Authorities",
    "Body",
    "Change",
    "ConfigError",
    "Date",
    "Dates",
    "Designation",
    "Family",
    "FileError",
    "Finding",
    "FixResult",
    "Heading",
    "LegalTitle",
    "Marc21Error",
    "ParseError",
    "Person",
    "Place",
    "PlainName",
    "Record",
    "RecordError",
    "Role",
    "RusmarcError",
    "Trademark",
    "UniformTitle",
    "Unit",
    "UnwritableError",
    "audit",
    "fix",
    "heading",
    "headings",
    "parse",
    "read",
    "write",
]

if _TYPE_CHECKING:
    from rusmarc.access_points.parse import ParseError, parse
    from rusmarc.api.audit_and_fix import Change, Finding, FixResult, audit, fix
    from rusmarc.names.authorities import Authorities
    from rusmarc.records.writing import write
else:
    # Imported on first use, so that a command pays only for what it needs.
    _LATER = {
        "api.audit_and_fix": ("Change", "Finding", "FixResult", "audit", "fix"),
        "names.authorities": ("Authorities",),
        "access_points.parse": ("ParseError", "parse"),
        "records.writing": ("write",),
    }

    def __getattr__(name: str) -> object:
        for module, names in _LATER.items():
            if name in names:
                globals()[name] = getattr(_import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'rusmarc' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
