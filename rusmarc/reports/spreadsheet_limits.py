"""Refuses, before it is opened, a workbook that would take minutes or all the memory to read."""

import re
import zipfile
from collections.abc import Iterator
from typing import IO, BinaryIO

from rusmarc.messages import FileError, Message

LONGEST_CELL = 2**20  # characters
_MOST_UNPACKED = 2**31  # bytes
_ANY_RATIO_BELOW = 2**24  # bytes, unpacked
_MOST_RATIO = 200  # real sheets unpack to 10 or 20 times their size
_MOST_CELLS = 30_000_000  # from A1 to the last filled row and column: all are held in memory
_CHUNK = 2**22
# A filled cell beyond column Z or row 999,999: `<c r="XFD7" t="s">`.
_FAR_CELL = re.compile(rb'r=["\'](?=[A-Z]{2}|[A-Z]\d{7})([A-Z]{1,7})(\d{1,10})["\'][^<>]*(?<!/)>')
_FILLED_CELL = re.compile(rb'r=["\'][A-Z]+(\d{1,10})["\'][^<>]*(?<!/)>')

_UNPACKS_TOO_FAR = Message(
    "{file} unpacks to {size} MB. The limit for a workbook is {ratio} times its own size, and "
    "2,048 MB. Look for a cell with a very long text, or save the sheet as CSV.",
    "В распакованном виде {file} занимает {size} МБ. Допускается не более чем {ratio}-кратный "
    "размер файла и не более 2048 МБ. Поищите ячейку с очень длинным текстом или сохраните "
    "таблицу как CSV.",
)
_TOO_WIDE = Message(
    "{file}: a sheet reaches row {rows} and column {columns}. The limit is 30 million cells. "
    "Clear the cells that stand far from the table.",
    "{file}: лист заполнен до строки {rows} и столбца {columns}. Допускается не более 30 млн "
    "ячеек. Очистите ячейки, стоящие далеко от таблицы.",
)


def check_workbook(file: BinaryIO, name: str) -> None:
    """Raise FileError if a zipped workbook is beyond the limits."""
    with zipfile.ZipFile(file) as book:
        parts = book.infolist()
        size = sum(part.file_size for part in parts)
        packed = file.seek(0, 2)
        if size > _MOST_UNPACKED or size > max(_ANY_RATIO_BELOW, _MOST_RATIO * packed):
            raise FileError(_UNPACKS_TOO_FAR.fill(file=name, size=size >> 20, ratio=_MOST_RATIO))
        for part in parts:
            with book.open(part) as stream:  # reading it also shows that its stated size is true
                rows, columns = _extent(stream)
            if rows * columns > _MOST_CELLS:
                raise FileError(_TOO_WIDE.fill(file=name, rows=rows, columns=columns))


def _extent(sheet: IO[bytes]) -> tuple[int, int]:
    """The last filled row and column, or near enough: a sheet counts as at least A to Z."""
    rows, columns = 0, 26
    for chunk in _whole_tags(sheet):
        for letters, row in _FAR_CELL.findall(chunk):
            column = sum((letter - 64) * 26**at for at, letter in enumerate(letters[::-1]))
            rows, columns = max(rows, int(row)), max(columns, column)
        # Rows stand in order, so the end of a chunk has its last one.
        last = _FILLED_CELL.findall(chunk, len(chunk) - 2**12) or _FILLED_CELL.findall(chunk)
        rows = max([rows, *map(int, last)])
    return rows, columns


def _whole_tags(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while chunk := stream.read(_CHUNK):
        yield rest + chunk
        rest = chunk[-256:]
