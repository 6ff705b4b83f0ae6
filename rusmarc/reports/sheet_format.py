"""The stored format of a review sheet: what its writer and its reader agree on."""

import re
import zlib
from collections.abc import Iterable

from rusmarc.messages import Message
from rusmarc.reports.text import shown

LATEST = 2  # of `review`; the sheets of `audit` and `names` are of version 1
DECISION = "decision"
STAMP = "sheet_version"
# For each kind of sheet, the columns in which the reader must be able to tell a change.
CHECKSUMMED = {"audit": ("fixed",), "names": ("heading", "preferred", "preferred_field")}

YES = Message("yes", "да")
NO = Message("no", "нет")
DELETE = Message("delete", "удалить")

CUT = "[…✂]"
_LONGEST_CELL = 32_767  # Excel's limit, in UTF-16 units
_NOT_XML = {code: f"<U+{code:04X}>" for code in (0xFFFE, 0xFFFF)}
_STAMP = re.compile(r"\s*v?(\d{1,9})((?:-[0-9a-f]{6})*)", re.IGNORECASE)
_NAMED = re.compile(r"<U\+([0-9A-F]{4})>")


def to_cell(text: str) -> str:
    """Text as a cell can hold it: control characters named, and an excess plainly cut."""
    if not text.isprintable():
        text = shown(text).translate(_NOT_XML)
    if len(text) * 2 > _LONGEST_CELL:
        units = text.encode("utf-16-le")
        if len(units) > 2 * _LONGEST_CELL:
            return units[: 2 * (_LONGEST_CELL - len(CUT))].decode("utf-16-le", "ignore") + CUT
    return text


def from_cell(text: str) -> str:
    """The text with its named characters put back."""

    def character(match: re.Match[str]) -> str:
        found = chr(int(match[1], 16))
        return found if to_cell(found) == match[0] else match[0]

    return _NAMED.sub(character, text)


def checksum(cell: str) -> str:
    """Lets the reader tell that a cell was typed over."""
    return f"{zlib.crc32(to_cell(cell).strip().encode()) & 0xFFFFFF:06x}"


def stamp(cells: Iterable[str]) -> str:
    """The version and the checksums. It is in each row, to outlast sorting, deleting and CSV."""
    return "-".join(["v1", *map(checksum, cells)])


def version_in(cell: str) -> int:
    """A sheet with no stamp is one of our CSV files of findings or names: version 1."""
    match = _STAMP.match(cell)
    return int(match[1]) if match else 1


def checksums_in(cell: str) -> list[str]:
    match = _STAMP.match(cell)
    return match[2].lower().split("-")[1:] if match else []


_KEEP = Message(
    "You may sort and filter, delete rows, and move or add columns. Leave the headers and the "
    "other cells as they are.",
    "Можно сортировать и фильтровать, удалять строки, переставлять и добавлять столбцы. Названия "
    "столбцов и остальные ячейки не меняйте.",
)
_APPLY = Message(
    "Save the file, then run:  rusmarc fix EXPORT --apply THIS_FILE.xlsx -o FIXED",
    "Сохраните файл и выполните:  rusmarc fix ВЫГРУЗКА --apply ЭТОТ_ФАЙЛ.xlsx -o ИСПРАВЛЕННЫЙ",
)
# The first line is also the hint at the head of the decision column: at most 255 characters.
INSTRUCTIONS = {
    "review": (
        Message(
            "Put yes to make this change wherever the field stands, or no to refuse it. Read a few "
            "rows of a group, and if they are right, fill yes down the group.",
            "Поставьте «да», чтобы исправить поле во всех записях, или «нет», чтобы отклонить "
            "исправление. Просмотрите несколько строк одной группы и, если все верно, протяните "
            "«да» вниз.",
        ),
        Message(
            "What goes is struck out, and what comes is underlined. A row with no decision is "
            "asked again next time. Safe fixes have no rows: they are made in any case.",
            "Удаляемое зачеркнуто, новое подчеркнуто. Строка без решения появится и в следующий "
            "раз. Автоматических исправлений в таблице нет: они вносятся в любом случае.",
        ),
        Message(
            "To correct it your own way, type the heading as the decision: Пушкин, Александр "
            "Сергеевич (1799—1837). A field will do too: 700 #1$aПушкин$bА. С. Or edit "
            "“fixed_heading” or “fixed”, and put yes.",
            "Чтобы исправить по-своему, впишите заголовок в столбец «Решение»: Пушкин, Александр "
            "Сергеевич (1799—1837). Можно вписать и поле: 700 #1$aПушкин$bА. С. Или отредактируйте "
            "новый заголовок либо предлагаемое поле и поставьте «да».",
        ),
        Message(
            "Where nothing is proposed, type the right heading or field, or put no to leave the "
            "field as it is. The decision “delete” removes the field.",
            "Если ничего не предложено, впишите верный заголовок или поле либо поставьте «нет», "
            "чтобы оставить поле как есть. Решение «удалить» убирает поле из записей.",
        ),
        _KEEP,
        Message(
            "Save the file, then run:  rusmarc fix EXPORT --apply THIS_FILE.xlsx --decisions "
            "decisions.jsonl -o FIXED",
            "Сохраните файл и выполните:  rusmarc fix ВЫГРУЗКА --apply ЭТОТ_ФАЙЛ.xlsx --decisions "
            "decisions.jsonl -o ИСПРАВЛЕННЫЙ",
        ),
    ),
    "audit": (
        Message(
            "In the column “decision”, put yes to take the field in “fixed”. No, or an empty "
            "cell, changes nothing.",
            "В столбце «Решение» поставьте «да», чтобы принять предлагаемое поле. «Нет» или пустая "
            "ячейка ничего не меняют.",
        ),
        Message(
            "To correct a field your own way, edit it in “fixed” and put yes, or type the whole "
            "field as the decision: 700 #1$aПушкин$bА. С.",
            "Чтобы исправить поле по-своему, отредактируйте предлагаемое поле и поставьте «да» или "
            "впишите все поле в столбец «Решение»: 700 #1$aПушкин$bА. С.",
        ),
        Message(
            "For an export in ИРБИС's own fields, you may edit “stored_fixed” instead, or type the "
            "field as ИРБИС spells it: #700: ^AПушкин^BА. С.",
            "Если записи выгружены во внутреннем формате ИРБИС, можно править столбец «Новое поле "
            "в ИРБИС» или вписать поле так, как оно выглядит в ИРБИС: #700: ^AПушкин^BА. С.",
        ),
        Message(
            "The decision “delete” removes the field. A name field typed on a row about field 200 "
            "is added to the record.",
            "Решение «удалить» убирает поле из записи. Поле 7XX, вписанное в строку о поле 200, "
            "добавляется в запись.",
        ),
        _KEEP,
        _APPLY,
    ),
    "names": (
        Message(
            "In the column “decision”, put yes to replace this heading with the preferred form in "
            "every record. No, or an empty cell, changes nothing.",
            "В столбце «Решение» поставьте «да», чтобы во всех записях заменить этот заголовок "
            "основной формой. «Нет» или пустая ячейка ничего не меняют.",
        ),
        Message(
            "To choose another form, edit “preferred” and put yes, or type the form as the "
            "decision: Пушкин, Александр Сергеевич (1799—1837). A field will do too: "
            "700 #1$aПушкин$bА. С.",
            "Чтобы выбрать другую форму, отредактируйте основную форму и поставьте «да» или "
            "впишите свою в столбец «Решение»: Пушкин, Александр Сергеевич (1799—1837). Можно "
            "вписать и поле: 700 #1$aПушкин$bА. С.",
        ),
        Message(
            "Each row is decided by itself. Roles and details of the copy stay in the fields.",
            "Решение действует только на свою строку. Коды отношения и сведения об экземпляре "
            "остаются в полях.",
        ),
        _KEEP,
        _APPLY,
    ),
}
