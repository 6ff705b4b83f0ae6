"""Reports as Excel workbooks."""

from rusmarc.reports.layout import Layout
from rusmarc.reports.xlsx.proposals import ProposalWorkbook
from rusmarc.reports.xlsx.report import XlsxReport


def make(layout: Layout) -> XlsxReport:
    return ProposalWorkbook(layout) if layout.name == "review" else XlsxReport(layout)
