"""Rows as one self-contained HTML page."""

from rusmarc.reports.html.audit_page import AuditPage
from rusmarc.reports.html.table_page import TablePage
from rusmarc.reports.layout import Layout


def make(layout: Layout) -> AuditPage | TablePage:
    return AuditPage(layout) if layout.name == "audit" else TablePage(layout)
