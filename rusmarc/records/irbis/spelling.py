"""How ИРБИС spells its own fields, and how they are told from RUSMARC ones."""

import re
from collections.abc import Sequence

from rusmarc.messages import Message
from rusmarc.records.errors import UnwritableError
from rusmarc.records.field import DELIMITER
from rusmarc.records.layout import Entry, is_control

OWN_FIELDS = Message(
    "the fields are ИРБИС's own, not RUSMARC; only its name fields are understood",
    "поля записаны во внутреннем формате ИРБИС, а не в RUSMARC; обрабатываются только поля "
    "ответственности",
)
_CARET = Message(
    "a field holds “^”, which ИРБИС takes for the start of a subfield",
    "в поле есть знак «^», который ИРБИС считает началом подполя",
)
KEY, WORKSHEET = "903", "920"
BLANKS = "  "  # what some exports put where RUSMARC has indicators
_CODE = re.compile("\x1f([A-Za-z])")


def from_carets(tag: str, text: str) -> str:
    return text if is_control(tag) else text.replace("^", DELIMITER)


def to_carets(content: str) -> str:
    if "^" in content and DELIMITER in content:
        raise UnwritableError(_CARET)
    return content.replace(DELIMITER, "^")


def short_tag(tag: str) -> str:
    return tag.lstrip("0") or "0"


def line_of(entry: Entry) -> str:
    """The field as in the text export: `#700: ^AПушкин^BА. С.`."""
    return f"#{short_tag(entry[0])}: {entry[1].replace(DELIMITER, '^')}"


def lacks_indicators(entries: Sequence[Entry]) -> bool:
    starts = [content.find(DELIMITER) for _, content in entries]
    return starts.count(0) > starts.count(2)


def has_own_signs(entries: Sequence[Entry]) -> bool:
    """Whether no field has an indicator set, and there are 920 with 903, or capital codes."""
    bare, codes = set(), ""
    for tag, content in entries:
        head, delimiter, _ = content.partition(DELIMITER)
        if not delimiter:
            bare.add(tag)
        elif len(head) == 2 and head != BLANKS:
            return False
        else:
            codes += "".join(_CODE.findall(content))
    return {KEY, WORKSHEET} <= bare or 2 * sum(map(str.isupper, codes)) > len(codes)


def has_blank_indicators(entries: Sequence[Entry]) -> bool:
    starts = [content[:3] for _, content in entries if DELIMITER in content]
    if not starts:
        return all(content.startswith(BLANKS) for tag, content in entries if not is_control(tag))
    return 2 * starts.count(BLANKS + DELIMITER) > len(starts)
