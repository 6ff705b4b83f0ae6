"""Proposals as a workbook to be read and marked, on the screen or on paper."""

import re
from collections.abc import Sequence

from rapidfuzz.distance import Indel, Postfix, Prefix

from rusmarc.reports.layout import Cell, Layout, Row, cell_text
from rusmarc.reports.sheet_format import DELETE, to_cell
from rusmarc.reports.xlsx import parts
from rusmarc.reports.xlsx.parts import Column, Look, Mark
from rusmarc.reports.xlsx.report import XlsxReport

_WIDTHS = {
    "decision": 11,
    "group": 25,
    "heading": 29,
    "fixed_heading": 29,
    "count": 13,
    "field": 33,
    "fixed": 33,
    "message": 28,
    "title": 40,
    "stored": 40,
    "stored_fixed": 40,
    "record": 10,
}
_PAIRS = (("heading", "fixed_heading"), ("field", "fixed"), ("stored", "stored_fixed"))
_WRAPPED = {"message", *_PAIRS[0], *_PAIRS[1]}
_LAST_PRINTED = "message"
_TOKEN = re.compile(r"[$^].|\w+|.", re.DOTALL)
_LINE_HEIGHT, _TALLEST = 15, 405  # in points


class ProposalWorkbook(XlsxReport):
    """Its rows are packed in order, in one process."""

    def __init__(self, layout: Layout) -> None:
        super().__init__(layout)
        self.printed = self.keys.index(_LAST_PRINTED) + 1
        self._group = ""

    def pack(self, rows: Sequence[Row]) -> list[bytes]:
        return [self._row(dict(zip(self.layout.columns, row, strict=True))) for row in rows]

    def column(self, key: str) -> Column:
        look = Look.INPUT if key == "decision" else Look.RULED if key in _WRAPPED else Look.CLIPPED
        return Column(super().column(key).header, _WIDTHS.get(key, 24), look)

    def _row(self, values: dict[str, Cell]) -> bytes:
        texts = {key: to_cell(cell_text(value)) for key, value in values.items()}
        runs: dict[str, list[tuple[str, Mark | None]]] = {}
        if texts["fixed"] == DELETE.en:
            texts["fixed"] = DELETE.say(self.layout.language)
            runs = {key: [(texts[key], Mark.GONE)] for key, _ in _PAIRS}
            runs["fixed"] = [(texts["fixed"], Mark.NEW)]
        elif texts["fixed"]:
            for old, new in _PAIRS:
                if texts[old] != texts[new]:
                    runs[old], runs[new] = _marked(texts[old], texts[new])
        # A group's name is written out in its first row, and cut to one line in the others.
        opens_group, self._group = texts["group"] != self._group, texts["group"]
        cells, lines = [], 1
        for index, (key, column) in enumerate(zip(self.keys, self.columns, strict=True)):
            look = Look.HEADER if opens_group and key == "group" else column.look
            cells.append(parts.cell(index, look, texts[key], runs.get(key, ())))
            if look in (Look.RULED, Look.HEADER):
                lines = max(lines, _lines(texts[key], column.width - 3 * (look is Look.HEADER)))
        return parts.row(cells, min(lines * _LINE_HEIGHT + 2, _TALLEST))


def _marked(old: str, new: str) -> tuple[list[tuple[str, Mark | None]], ...]:
    """Both texts in runs, with what differs marked: whole words, or the few letters in them."""
    before, after = _TOKEN.findall(old), _TOKEN.findall(new)
    runs: tuple[list[tuple[str, Mark | None]], ...] = [], []
    at = to = 0
    for block in Indel.opcodes(before, after).as_matching_blocks():
        gone, come = "".join(before[at : block.a]), "".join(after[to : block.b])
        head = tail = ""
        if gone.isalpha() and come.isalpha():
            head = gone[: Prefix.similarity(gone, come)]
            gone, come = gone[len(head) :], come[len(head) :]
            tail = gone[len(gone) - Postfix.similarity(gone, come) :]
        at, to = block.a + block.size, block.b + block.size
        same = tail + "".join(before[block.a : at])
        for side, text, mark in ((runs[0], gone, Mark.GONE), (runs[1], come, Mark.NEW)):
            side += [(head, None), (text.removesuffix(tail), mark), (same, None)]
    return runs


def _lines(text: str, width: int) -> int:
    """How many lines a wrapped cell takes. Spreadsheets do not fit rows that they did not write."""
    room = width - 2  # Cyrillic letters are wider than the digit that widths are counted in
    if len(text) * 1.3 <= room:
        return 1
    lines, used = 1, 0.0
    for word in text.split(" "):
        length = len(word) * (1.3 if word.isupper() else 1.05)
        if used and used + length > room:
            lines, used = lines + 1, 0
        lines += int(length // room)
        used += length % room + 0.5
    return lines
