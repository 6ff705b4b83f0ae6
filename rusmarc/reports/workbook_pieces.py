"""Copies a long XLSX with its worksheets cut into pieces, since the reader holds a whole one."""

import shutil
from collections.abc import Iterator
from typing import IO, BinaryIO
from xml.etree.ElementTree import fromstring
from zipfile import ZIP_DEFLATED, ZipFile, is_zipfile

PIECE = 2**23  # bytes of XML: some thousands of rows
_FEWEST_PIECES = 4  # for the copying to be worth its time
_BOOK, _LINKS = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_SHARED = ("xl/sharedstrings.xml", "xl/styles.xml", "_rels/.rels", "[content_types].xml")
_ROWS, _ROW = b"<sheetData>", b'<row r="'
_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"


def copy_in_pieces(file: BinaryIO, target: IO[bytes]) -> list[tuple[str, range]]:
    """Each worksheet's name, and the numbers of its pieces among the worksheets of the copy.

    Rows keep their numbers. Nothing is given for a workbook that is short, or of another kind.
    """
    if not is_zipfile(file):
        return []
    with ZipFile(file) as book:
        is_long = any(part.file_size > _FEWEST_PIECES * PIECE for part in book.infolist())
        if not is_long or not (sheets := _worksheets(book)):
            return []
        found, count = [], 0
        with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1) as copy:
            for part in book.namelist():
                if part.lower() in _SHARED:
                    with book.open(part) as old, copy.open(part, "w") as new:
                        shutil.copyfileobj(old, new)
            for name, part in sheets:
                first = count
                with book.open(part) as old:
                    for piece in _pieces(old):
                        copy.writestr(f"xl/worksheets/{count}.xml", piece)
                        count += 1
                found.append((name, range(first, count)))
            _list_pieces(copy, count)
        return found


def _worksheets(book: ZipFile) -> list[tuple[str, str]]:
    """Their names and parts; none if the workbook is not laid out as spreadsheets do it."""
    try:
        links = {link.get("Id"): link.attrib for link in fromstring(book.read(_LINKS))}
        found = []
        for sheet in fromstring(book.read(_BOOK)).iterfind("{*}sheets/{*}sheet"):
            link = links[sheet.attrib[f"{{{_RELATIONS}}}id"]]
            if link["Type"].endswith("/worksheet"):
                part = link["Target"][1:] if link["Target"][:1] == "/" else f"xl/{link['Target']}"
                found.append((sheet.attrib["name"], book.getinfo(part).filename))
    except KeyError:
        return []
    return found


def _pieces(sheet: IO[bytes]) -> Iterator[bytes | bytearray]:
    """It is cut only before a row that states its number."""
    head, start, rest = sheet.read(PIECE).partition(_ROWS)
    if not start or b"<worksheet" not in head:
        yield head + start + rest + sheet.read()
        return
    rows = bytearray(rest)
    while more := sheet.read(PIECE):
        if (cut := rows.rfind(_ROW)) > 0:
            yield head + _ROWS + rows[:cut] + b"</sheetData></worksheet>"
            del rows[:cut]
        rows += more
    yield head + _ROWS + rows


def _list_pieces(copy: ZipFile, count: int) -> None:
    sheets = "".join(f'<sheet name="{n}" sheetId="{n + 1}" r:id="r{n}"/>' for n in range(count))
    copy.writestr(
        _BOOK,
        f'<workbook xmlns="{_SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{_RELATIONS}">'
        f"<sheets>{sheets}</sheets></workbook>",
    )
    links = "".join(
        f'<Relationship Id="r{n}" Type="{_RELATIONS}/worksheet" Target="worksheets/{n}.xml"/>'
        for n in range(count)
    )
    copy.writestr(
        _LINKS,
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>',
    )
