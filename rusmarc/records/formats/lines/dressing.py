"""What some views add to a field: brackets round indicators, `[1 ]`, or a sign after codes, `$a:`.

It is taken off so that the field reads as any other, and put back on a changed field.
"""

import re
from collections.abc import Sequence

_MARK = r"([-.^\d#_\\| \xa0□␣])"
_OPEN, _CLOSE = r"[\[(]", r"[\])]"
_BRACKETED = re.compile(
    rf"(\s*\d{{3}}):?[ \t\xa0]*(?:{_OPEN}{_MARK}(?:{_CLOSE} ?{_OPEN}|,)?{_MARK}{_CLOSE}"
    rf"|(?=.?[□␣]){_MARK}{_MARK})(?=\s*[$|‡ǂ]\w)"
)
_BLANKS = str.maketrans(" \xa0□␣", "####")
_PLAIN_HEAD = re.compile(r"\s*(\d{3}) ([-.^\d#_\\|])([-.^\d#_\\|])(?=\s*[$|‡ǂ]\w)")
_DATA_FIELD = re.compile(r"\s*(?!00)\d{3}[^$|‡ǂ]{0,12}[$|‡ǂ]+[a-z0-9](.?)", re.S)
_CODE = re.compile(r"[$‡ǂ][a-z0-9]|(?<!\|)\|[a-z0-9](?=[:=\s])")


def sign_after_codes(fields: Sequence[str]) -> str:
    """The `:` or `=` that follows the first code of each field, if the record is spelt so.

    A value may start with either, as a parallel title does, so one subfield proves nothing.
    """
    sign, count = "", 0
    for field in fields:
        if found := _DATA_FIELD.match(field):
            if found[1] not in (":", "=") or found[1] != (sign or found[1]):
                return ""
            sign, count = found[1], count + len(_CODE.findall(field))
    if sign == "=" and any(has_unsigned_code(field, sign) for field in fields):
        return ""
    return sign if count > 1 else ""


def has_unsigned_code(field: str, sign: str) -> bool:
    """Whether a field of a record that is spelt with this sign has a code without it."""
    codes = _CODE.finditer(field) if _DATA_FIELD.match(field) else ()
    return any(not field.startswith(sign, code.end()) for code in codes)


def undressed(field: str, sign: str) -> str:
    if sign and _DATA_FIELD.match(field):
        field = re.sub(f"({_CODE.pattern}){sign}", r"\1", field)
    if found := _BRACKETED.match(field):
        marks = "".join(found[at] for at in _places(found)).translate(_BLANKS)
        return f"{found[1]} {marks}{field[found.end() :]}"
    return field


def dressed(field: str, like: str, sign: str) -> str:
    """A plain field with all that `undressed` takes off the field `like`."""
    if sign and _DATA_FIELD.match(field):
        field = _CODE.sub(rf"\g<0>{sign}", field)
    if not (model := _BRACKETED.match(like)) or not (plain := _PLAIN_HEAD.match(field)):
        return field
    head, places = list(model[0]), _places(model)
    blank = next((model[at] for at in places if model[at] in " \xa0□␣#_\\"), " ")
    head[model.end(1) - 3 : model.end(1)] = plain[1]
    for at, mark in zip(places, plain.group(2, 3), strict=True):
        head[model.start(at)] = blank if mark in "#_\\" else mark
    return "".join(head) + field[plain.end() :]


def _places(found: re.Match[str]) -> tuple[int, int]:
    """The groups that hold the two indicators."""
    return (2, 3) if found[2] else (4, 5)
