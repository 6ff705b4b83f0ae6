"""GOST headings, audit and repair for the name fields of RUSMARC catalogues."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

__version__ = "0.2.0"

__all__ = [
    "Authorities",
    "Body",
    "Card",
    "Change",
    "ConfigError",
    "Date",
    "Dates",
    "Decision",
    "Decisions",
    "Designation",
    "Failure",
    "Family",
    "FileError",
    "FileSummary",
    "Finding",
    "FixResult",
    "Heading",
    "LegalTitle",
    "Marc21Error",
    "NameForm",
    "NameGroup",
    "NameVariant",
    "ParseError",
    "Person",
    "Place",
    "PlainName",
    "Preview",
    "Proposal",
    "Record",
    "RecordError",
    "Review",
    "Role",
    "RuleDescription",
    "RusmarcError",
    "Settings",
    "Summary",
    "Trademark",
    "UniformTitle",
    "Unit",
    "UnwritableError",
    "audit",
    "audit_files",
    "card",
    "convert_files",
    "find_proposals",
    "find_variants",
    "fix",
    "fix_files",
    "heading",
    "headings",
    "list_rules",
    "name_index",
    "parse",
    "preview",
    "read",
    "report_headings",
    "report_names",
    "review_files",
    "write",
]

if _TYPE_CHECKING:
    from rusmarc.access_points.cards import Card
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
    from rusmarc.access_points.parse import ParseError, parse
    from rusmarc.access_points.roles import Role
    from rusmarc.api.audit_and_fix import Change, FixResult, audit, fix
    from rusmarc.api.headings import card, heading, headings
    from rusmarc.api.names import NameForm, NameGroup, name_index
    from rusmarc.api.preview import Preview, preview
    from rusmarc.jobs.audit import audit_files
    from rusmarc.jobs.convert import convert_files
    from rusmarc.jobs.fix import fix_files
    from rusmarc.jobs.headings import report_headings
    from rusmarc.jobs.names import report_names
    from rusmarc.jobs.review import Review, find_proposals, find_variants, review_files
    from rusmarc.jobs.rules import RuleDescription, list_rules
    from rusmarc.jobs.run import Summary
    from rusmarc.language.dates import Date, Dates
    from rusmarc.lint.auditor import Finding
    from rusmarc.messages import ConfigError, FileError, RusmarcError
    from rusmarc.names.authorities import Authorities
    from rusmarc.records.errors import Marc21Error, RecordError, UnwritableError
    from rusmarc.records.reading import read
    from rusmarc.records.record import Record
    from rusmarc.records.writing import write
    from rusmarc.reports.file_summary import Failure, FileSummary
    from rusmarc.review.decision import Decision
    from rusmarc.review.decisions import Decisions
    from rusmarc.review.proposals import NameVariant, Proposal
    from rusmarc.settings import Settings
else:
    # Imported on first use, so that a command pays only for what it needs.
    _LATER = {
        "access_points.cards": ("Card",),
        "access_points.model": (
            "Body",
            "Designation",
            "Family",
            "Heading",
            "LegalTitle",
            "Person",
            "Place",
            "PlainName",
            "Trademark",
            "UniformTitle",
            "Unit",
        ),
        "access_points.roles": ("Role",),
        "api.headings": ("card", "heading", "headings"),
        "language.dates": ("Date", "Dates"),
        "messages": ("ConfigError", "FileError", "RusmarcError"),
        "records.errors": ("Marc21Error", "RecordError", "UnwritableError"),
        "records.reading": ("read",),
        "records.record": ("Record",),
        "settings": ("Settings",),
        "api.audit_and_fix": ("Change", "FixResult", "audit", "fix"),
        "lint.auditor": ("Finding",),
        "api.names": ("NameForm", "NameGroup", "name_index"),
        "names.authorities": ("Authorities",),
        "access_points.parse": ("ParseError", "parse"),
        "records.writing": ("write",),
        "jobs.audit": ("audit_files",),
        "jobs.convert": ("convert_files",),
        "jobs.fix": ("fix_files",),
        "jobs.headings": ("report_headings",),
        "jobs.names": ("report_names",),
        "review.decisions": ("Decisions",),
        "review.decision": ("Decision",),
        "review.proposals": ("Proposal", "NameVariant"),
        "api.preview": ("Preview", "preview"),
        "jobs.review": ("Review", "find_proposals", "find_variants", "review_files"),
        "jobs.rules": ("RuleDescription", "list_rules"),
        "jobs.run": ("Summary",),
        "reports.file_summary": ("Failure", "FileSummary"),
    }

    def __getattr__(name: str) -> object:
        for module, names in _LATER.items():
            if name in names:
                globals()[name] = getattr(_import_module(f"{__name__}.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'rusmarc' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
