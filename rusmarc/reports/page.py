"""Rows as one self-contained HTML page."""

from rusmarc.reports.audit_page import AuditPage
from rusmarc.reports.layout import Layout
from rusmarc.reports.table_page import TablePage


def make(layout: Layout) -> AuditPage | TablePage:
    return AuditPage(layout) if layout.name == "audit" else TablePage(layout)
