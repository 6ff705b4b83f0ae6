"""Rows as an Excel workbook. Those of `review`, `audit` and `names` make a review sheet."""

import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, BinaryIO

from rusmarc.messages import Message
from rusmarc.reports import sheet_format
from rusmarc.reports.labels import TITLES, header, value_words
from rusmarc.reports.layout import Layout, Row, cell_text
from rusmarc.reports.sheet_format import DECISION, STAMP
from rusmarc.reports.xlsx import parts
from rusmarc.reports.xlsx.parts import Column, Look

MOST_ROWS = 1_048_576  # of a sheet, in Excel
# A larger part would need ZIP64, which some spreadsheets refuse.
_MOST_BYTES = 2_000_000_000

# What a decision rests on stands beside it, on the first screen.
_FIRST = {"audit": ("field", "fixed", "message", "severity", "fix", "title")}
_WIDTHS = {
    **dict.fromkeys(("record", "tag", "host", "code", "cluster", "count"), 10),
    **dict.fromkeys(("file", "id", "name", "clause", "authority_id", "reason"), 24),
    **dict.fromkeys(("severity", "fix", "kind", "level", "roles", "decision", STAMP), 18),
}
_TEXT_WIDTH = 46
_FIRST_SCREEN = 1 + len(_FIRST["audit"])
_HOW_TO = Message("How to review", "Как работать с таблицей")


class XlsxReport:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.is_review_sheet = layout.name in sheet_format.INSTRUCTIONS
        self.keys = layout.columns
        if self.is_review_sheet:
            first = (DECISION, *_FIRST.get(layout.name, ()))
            self.keys = tuple(dict.fromkeys((*first, *layout.columns, STAMP)))
        self.columns = [self.column(key) for key in self.keys]
        self.printed = _FIRST_SCREEN if layout.name == "audit" else len(self.keys)

    def pack(self, rows: Sequence[Row]) -> list[bytes]:
        if not rows:
            return []
        values = dict(zip(self.layout.columns, zip(*rows, strict=True), strict=True))
        if self.layout.name == "audit":
            removal = sheet_format.DELETE.say(self.layout.language)
            values["fixed"] = tuple(removal if text == "" else text for text in values["fixed"])
        if self.is_review_sheet:
            checksummed = sheet_format.CHECKSUMMED[self.layout.name]
            texts = zip(*(map(cell_text, values[key]) for key in checksummed), strict=True)
            values[STAMP] = tuple(map(sheet_format.stamp, texts))
            values[DECISION] = (None,) * len(rows)
        cells = []
        for index, (key, column) in enumerate(zip(self.keys, self.columns, strict=True)):
            words = value_words(key, self.layout.language)
            made = {
                value: parts.cell(
                    index, column.look, sheet_format.to_cell(cell_text(words.get(value, value)))
                )
                for value in set(values[key])
            }
            cells.append(map(made.__getitem__, values[key]))
        return list(map(parts.row, zip(*cells, strict=True)))

    def write(self, stream: BinaryIO, packs: Iterable[list[bytes]], counts: Counter[str]) -> None:
        language = self.layout.language
        title = TITLES[self.layout.name].say(language)
        rows = chain.from_iterable(packs)
        # Asked for before anything is written, so that a refused file prints nothing.
        waiting = next(rows, None)
        sheets: list[tuple[str, tuple[int, int] | None]] = []
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as book:
            while waiting or not sheets:
                number = len(sheets) + 1
                with book.open(parts.sheet_path(number), "w") as part:
                    size = self._fill(part, chain([waiting] if waiting else [], rows))
                sheets.append((title if number == 1 else f"{title} {number}", size))
                waiting = next(rows, None)
            if self.is_review_sheet:
                sheets.append((_HOW_TO.say(language), None))
                book.writestr(parts.sheet_path(len(sheets)), self._instructions())
            for path, text in parts.frame(sheets, self.printed).items():
                book.writestr(path, text)

    def column(self, key: str) -> Column:
        text = header(key, self.layout.language)
        width = _WIDTHS.get(key, _TEXT_WIDTH)
        look = Look.WRAPPED if width == _TEXT_WIDTH and key != "title" else Look.PLAIN
        # The filter's button takes the room of three letters or so.
        return Column(text, max(width, len(text) + 5), Look.INPUT if key == DECISION else look)

    def _fill(self, part: IO[bytes], rows: Iterator[bytes]) -> tuple[int, int]:
        """Write one sheet of as many rows as it holds. Gives its columns and rows."""
        written = part.write(parts.sheet_head(self.columns, freeze_first=self.is_review_sheet))
        number = 1
        for number, row in enumerate(rows, 2):
            written += part.write(parts.numbered(row, number))
            if number == MOST_ROWS or written > _MOST_BYTES:
                break
        choice = None
        if self.is_review_sheet:
            language = self.layout.language
            hint = sheet_format.INSTRUCTIONS[self.layout.name][0].say(language)
            choice = parts.Choice(
                [sheet_format.YES.say(language), sheet_format.NO.say(language)], hint
            )
        size = len(self.columns), number
        part.write(parts.sheet_tail(size, choice))
        return size

    def _instructions(self) -> bytes:
        language = self.layout.language
        rows = [
            parts.numbered(parts.row([parts.cell(0, Look.WRAPPED, line.say(language))]), number)
            for number, line in enumerate(sheet_format.INSTRUCTIONS[self.layout.name], 2)
        ]
        head = parts.sheet_head([Column(_HOW_TO.say(language), 110, Look.WRAPPED)])
        return b"".join([head, *rows, parts.sheet_tail()])
