"""A plain table, for reading and printing."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import BinaryIO

from rusmarc.messages import Message
from rusmarc.reports.html import markup
from rusmarc.reports.html.file_table import file_section
from rusmarc.reports.labels import TITLES, header, value_words
from rusmarc.reports.layout import Layout, Row, cell_text
from rusmarc.reports.text import tag_text

# Paper has no room for columns that only a program needs.
_COLUMNS = {
    "headings": ("file", "record", "id", "tag", "heading", "authority_id"),
    "cards": ("file", "record", "id", "heading", "title", "added"),
    "changes": ("file", "record", "id", "tag", "code", "fix", "before", "after", "title"),
    "review": ("group", "heading", "fixed_heading", "count", "field", "fixed", "message"),
    "names": ("heading", "count", "preferred", "reason"),
}
_TOTAL = Message("Rows: {total}.", "Строк: {total}.")
_LEFT_OUT = Message(
    "This page lists the first {listed} rows of {total}. CSV, XLSX and JSON Lines hold them all.",
    "На странице приведены первые строки: {listed} из {total}. Все строки можно получить в "
    "формате CSV, XLSX или JSON Lines.",
)


@dataclass(frozen=True)
class TablePage:
    layout: Layout

    def pack(self, rows: Sequence[Row]) -> list[str]:
        keys = self._keys()
        return [self._row(dict(zip(self.layout.columns, row, strict=True)), keys) for row in rows]

    def write(self, stream: BinaryIO, packs: Iterable[list[str]], counts: Counter[str]) -> None:
        language = self.layout.language
        rows = chain.from_iterable(packs)
        # Asked for before anything is written, so that a refused file prints nothing.
        first = next(rows, None)
        head = markup.page_head(self.layout, TITLES[self.layout.name], ("table.css",))
        headers = "".join(f'<th class="{k}">{header(k, language)}</th>' for k in self._keys())
        stream.write(f"{head}<table>\n<thead><tr>{headers}</tr></thead>\n<tbody>\n".encode())
        total = 0
        for total, row in enumerate(chain([first] if first else [], rows), 1):
            if total <= markup.MOST_ROWS:
                stream.write(row.encode())
        cut = total > markup.MOST_ROWS
        note = (_LEFT_OUT if cut else _TOTAL).fill(
            total=markup.number(total, language), listed=markup.number(markup.MOST_ROWS, language)
        )
        closing = f'<p class="{"left-out" if cut else "total"}">{note.say(language)}</p>\n'
        closing += file_section(self.layout)
        stream.write(f"</tbody>\n</table>\n{closing}{markup.page_tail()}".encode())

    def _keys(self) -> list[str]:
        keys = _COLUMNS.get(self.layout.name, self.layout.columns)
        return [key for key in keys if key != "file" or len(self.layout.files) > 1]

    def _row(self, row: dict[str, str], keys: Sequence[str]) -> str:
        kind = ""
        if "host" in row:
            row["tag"] = tag_text(row["tag"], row["host"])
        if self.layout.name == "changes" and None not in (row["stored"], row["stored_fixed"]):
            row["before"], row["after"] = row["stored"], row["stored_fixed"]
        if self.layout.name == "names":
            if row["heading"] == row["preferred"]:
                row["preferred"] = ""
            else:
                kind = ' class="variant"'
        cells = []
        for key in keys:
            words = value_words(key, self.layout.language)
            lines = row[key] if key == "added" else [cell_text(row[key])]
            text = "\n".join(markup.escaped(words.get(line, line)) for line in lines)
            cells.append(f'<td class="{key}">{text}</td>')
        return f"<tr{kind}>{''.join(cells)}</tr>\n"
