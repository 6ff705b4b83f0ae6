"""Rows in each output format."""

from importlib import import_module
from typing import Any

from rusmarc.reports.layout import Layout, Report

# Format: its module and the extensions that ask for it.
_FORMATS = {
    "text": ("text", (".txt",)),
    "csv": ("csv", (".csv",)),
    "jsonl": ("jsonl", (".jsonl", ".ndjson", ".json")),
    "xlsx": ("xlsx", (".xlsx",)),
    "html": ("html.report", (".html", ".htm")),
}
REPORT_FORMATS = tuple(_FORMATS)


def format_for(extension: str) -> str:
    return next((name for name, (_, ends) in _FORMATS.items() if extension.lower() in ends), "text")


def make_report(format: str, layout: Layout) -> Report[Any]:
    report: Report[Any] = import_module(f"{__name__}.{_FORMATS[format][0]}").make(layout)
    return report
