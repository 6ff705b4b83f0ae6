"""Tells a file that holds somebody's decisions, which no run may overwrite."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

from rusmarc.messages import FileError
from rusmarc.records.charsets.text_files import decode_text
from rusmarc.reports.labels import RUSSIAN_HEADERS
from rusmarc.reports.sheet_format import DECISION
from rusmarc.reports.spreadsheets import WORKBOOK_MARKS

_HEAD = 2**16
_HEADER = re.compile(
    rf'(?im)(?:^|[;,\t|])\W{{0,3}}(?:{DECISION}|{RUSSIAN_HEADERS[DECISION]})"?[ \r]*(?:$|[;,\t|])'
)


def may_hold_decisions(path: Path) -> bool:
    """Whether it is a decisions file, or a sheet that a person has worked on, under any name."""
    with suppress(OSError), path.open("rb") as file:
        head = file.read(_HEAD)
        if head.startswith(WORKBOOK_MARKS):
            return path.suffix.lower() != ".zip" and (_was_saved_again(path) or _is_marked(path))
        if b'"version":' in head and b'"decision":' in head:
            return True
        if _HEADER.search(decode_text(head[: len(head) & ~3], errors="replace")):
            return _is_marked(path)
    return False


def _was_saved_again(path: Path) -> bool:
    """Spreadsheet programs add the document's properties when they save; our own have none."""
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as workbook:
        return any(name.startswith("docProps/") for name in workbook.namelist())
    return False


def _is_marked(path: Path) -> bool:
    from rusmarc.review.sheet import NoSheetError, read_sheet  # it would slow other runs

    try:
        sheet = read_sheet(path)
    except NoSheetError:
        return False
    except FileError:
        return True  # a sheet that cannot be read may hold anything
    return sheet.is_marked or bool(sheet.skipped or sheet.proposals.skipped)
