"""CSV that Excel opens with Cyrillic intact, and in which nothing runs as a formula."""

import codecs
import csv
import io
from collections.abc import Sequence

from rusmarc.reports.layout import Layout, Row, Streamed, cell_text

FORMULA_MARKS = ("=", "+", "-", "@")


class CsvReport(Streamed):
    def head(self) -> bytes:
        return codecs.BOM_UTF8 + self.pack([self.layout.columns])

    def pack(self, rows: Sequence[Row]) -> bytes:
        text = io.StringIO()
        # A Russian Excel splits columns at semicolons only. Quoting every cell keeps it
        # whole under the other separator too.
        delimiter = ";" if self.layout.language == "ru" else ","
        writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_ALL)
        writer.writerows([_inert(cell_text(cell)) for cell in row] for row in rows)
        return text.getvalue().encode(errors="backslashreplace")


def _inert(text: str) -> str:
    return "'" + text if text.lstrip().startswith(FORMULA_MARKS) else text


def make(layout: Layout) -> CsvReport:
    return CsvReport(layout)
