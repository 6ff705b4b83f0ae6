"""The parts of an XLSX file, all of whose cells are text.

They are written directly so that workers can finish the rows: a spreadsheet library would make
an object of every cell, and all in the main process.
"""

import re
from collections.abc import Sequence
from enum import Enum, IntEnum
from html import escape
from typing import NamedTuple

ROW_NUMBER = "\0"  # stands for it until the row's place is known; no cell can hold this

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
# A4 on its side, one page wide, with page numbers.
_PAGE = (
    '<pageMargins left="0.3" right="0.3" top="0.4" bottom="0.5" header="0.2" footer="0.2"/>'
    '<pageSetup paperSize="9" orientation="landscape" fitToWidth="1" fitToHeight="0"/>'
    "<headerFooter><oddFooter>&amp;R&amp;P / &amp;N</oddFooter></headerFooter>"
)
# Excel reads `_x0041_` as a character, unless its first mark is spelt out.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


class Look(IntEnum):
    PLAIN = 1
    WRAPPED = 2
    HEADER = 3
    INPUT = 4
    RULED = 5  # wrapped, in a frame
    CLIPPED = 6  # one grey line, in a frame


class Mark(Enum):
    """How a part of a cell's text is picked out. Each shows on a black-and-white page too."""

    GONE = '<strike/><color rgb="FFB3261E"/><sz val="11"/>'
    NEW = '<b/><color rgb="FF146C2E"/><sz val="11"/><u/>'


class Column(NamedTuple):
    header: str
    width: int
    look: Look


class Choice(NamedTuple):
    """A drop-down list for the first column, which still lets anything be typed."""

    words: Sequence[str]
    hint: str


def letters(index: int) -> str:
    """The name of a column, counted from 0."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def cell(index: int, look: Look, text: str, runs: Sequence[tuple[str, Mark | None]] = ()) -> str:
    """`runs`, if there are any, are the same text in parts, some of them marked."""
    start = f'<c r="{letters(index)}{ROW_NUMBER}" s="{look:d}"'
    if not text:
        return start + "/>"
    inside = "".join([_run(*run) for run in runs if run[0]]) or _text(text)
    return f'{start} t="inlineStr"><is>{inside}</is></c>'


def _run(text: str, mark: Mark | None) -> str:
    look = mark.value if mark else '<sz val="11"/>'
    return f'<r><rPr><rFont val="Calibri"/>{look}</rPr>{_text(text)}</r>'


def _text(text: str) -> str:
    return f'<t xml:space="preserve">{_LIKE_AN_ESCAPE.sub("_x005F_", escape(text, False))}</t>'


def row(cells: Sequence[str], height: int = 0) -> bytes:
    fitted = f' ht="{height}" customHeight="1"' if height else ""
    return f'<row r="{ROW_NUMBER}"{fitted}>{"".join(cells)}</row>'.encode()


def numbered(unnumbered: bytes, number: int) -> bytes:
    return unnumbered.replace(ROW_NUMBER.encode(), b"%d" % number)


def sheet_head(columns: Sequence[Column], *, freeze_first: bool = False) -> bytes:
    """All up to the first row of data, with the header frozen."""
    pane = (
        'xSplit="1" topLeftCell="B2" activePane="bottomRight"'
        if freeze_first
        else 'topLeftCell="A2" activePane="bottomLeft"'
    )
    widths = "".join(
        f'<col min="{n}" max="{n}" width="{column.width}" style="{Look.PLAIN:d}" customWidth="1"/>'
        for n, column in enumerate(columns, 1)
    )
    headers = [cell(n, Look.HEADER, column.header) for n, column in enumerate(columns)]
    return (
        f'{_XML}<worksheet xmlns="{_MAIN}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        '<sheetViews><sheetView workbookViewId="0">'
        f'<pane ySplit="1" {pane} state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData>"
    ).encode() + numbered(row(headers), 1)


def sheet_tail(size: tuple[int, int] | None = None, choice: Choice | None = None) -> bytes:
    """All after the last row. A table, whose columns and rows `size` counts, gets filters."""
    if not size:
        return f"</sheetData>{_PAGE}</worksheet>".encode()
    area = f"A1:{letters(size[0] - 1)}{size[1]}"
    lists = ""
    if choice:
        lists = (
            '<dataValidations count="2">'
            f'<dataValidation showInputMessage="1" prompt="{escape(choice.hint)}" sqref="A1"/>'
            f'<dataValidation type="list" allowBlank="1" sqref="A2:A{max(size[1], 2)}">'
            f'<formula1>"{",".join(choice.words)}"</formula1></dataValidation></dataValidations>'
        )
    return (
        f'</sheetData><autoFilter ref="{area}"/>{lists}{_PAGE}<ignoredErrors>'
        f'<ignoredError sqref="{area}" numberStoredAsText="1"/></ignoredErrors></worksheet>'
    ).encode()


def sheet_path(number: int) -> str:
    return f"xl/worksheets/sheet{number}.xml"


def frame(sheets: Sequence[tuple[str, tuple[int, int] | None]], printed: int) -> dict[str, str]:
    """Every part but the sheets, by path. Each sheet is given as its name and its table's size.

    So many of a table's first columns are `printed`.
    """
    listed = filters = types = ""
    targets = [("styles", "styles.xml")]
    for n, (name, size) in enumerate(sheets, 1):
        listed += f'<sheet name="{name}" sheetId="{n}" r:id="rId{n + 1}"/>'
        types += f'<Override PartName="/{sheet_path(n)}" ContentType="{_TYPE}.worksheet+xml"/>'
        targets.append(("worksheet", sheet_path(n).removeprefix("xl/")))
        if size:
            filters += (
                f'<definedName name="_xlnm._FilterDatabase" localSheetId="{n - 1}" hidden="1">'
                f"'{name}'!$A$1:${letters(size[0] - 1)}${size[1]}</definedName>"
                f'<definedName name="_xlnm.Print_Area" localSheetId="{n - 1}">'
                f"'{name}'!$A$1:${letters(printed - 1)}${size[1]}</definedName>"
                f'<definedName name="_xlnm.Print_Titles" localSheetId="{n - 1}">'
                f"'{name}'!$1:$1</definedName>"
            )
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}.styles+xml"/>{types}</Types>',
        "_rels/.rels": _relations([("officeDocument", "xl/workbook.xml")]),
        "xl/_rels/workbook.xml.rels": _relations(targets),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}">'
        f"<bookViews><workbookView/></bookViews><sheets>{listed}</sheets>"
        f"<definedNames>{filters}</definedNames></workbook>",
        "xl/styles.xml": _styles(),
    }
    return {path: _XML + text for path, text in parts.items()}


def _relations(targets: Sequence[tuple[str, str]]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{target}"/>'
        for n, (kind, target) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _styles() -> str:
    font = '<sz val="11"/><name val="Calibri"/>'
    fills = "".join(
        f'<fill><patternFill patternType="solid"><fgColor rgb="{colour}"/></patternFill></fill>'
        for colour in ("FFDDE5F0", "FFFFF8DC")
    )
    sides = ("left", "right", "top", "bottom")
    lines = "".join(f'<{side} style="thin"><color rgb="FFC8C8C8"/></{side}>' for side in sides)
    # In the order of `Look`. Number format 49 is text: whatever is typed stays as typed.
    looks = "".join(
        f'<xf numFmtId="49" fontId="{face}" fillId="{fill}" borderId="{ruled}" xfId="0" '
        'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1" applyAlignment="1">'
        f'<alignment vertical="top" wrapText="{wrap}"/></xf>'
        for face, fill, ruled, wrap in (
            (0, 0, 0, 0),
            (0, 0, 0, 1),
            (1, 2, 1, 1),
            (0, 3, 1, 1),
            (0, 0, 1, 1),
            (2, 0, 1, 0),
        )
    )
    normal = '<xf numFmtId="0" fontId="0" fillId="0" borderId="0"'
    return (
        f'<styleSheet xmlns="{_MAIN}">'
        f'<fonts count="3"><font>{font}</font><font><b/>{font}</font>'
        '<font><sz val="11"/><color rgb="FF666666"/><name val="Calibri"/></font></fonts>'
        '<fills count="4"><fill><patternFill patternType="none"/></fill>'
        f'<fill><patternFill patternType="gray125"/></fill>{fills}</fills>'
        '<borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
        f"<border>{lines}<diagonal/></border></borders>"
        f'<cellStyleXfs count="1">{normal}/></cellStyleXfs>'
        f'<cellXfs count="{len(Look) + 1}">{normal} xfId="0"/>{looks}</cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>'
        "</styleSheet>"
    )
