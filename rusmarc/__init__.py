"""GOST headings, audit and repair for the name fields of RUSMARC catalogues."""

from rusmarc.api import Change, Finding, FixResult, audit, fix, heading, headings
from rusmarc.headings.model import (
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
from rusmarc.headings.roles import Role
from rusmarc.language.dates import Date, Dates
from rusmarc.messages import ConfigError, FileError, RusmarcError
from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
from rusmarc.records.reading import read
from rusmarc.records.record import Record
from rusmarc.records.writing import write

__version__ = "0.1.0"

__all__ = [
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
    "read",
    "write",
]
