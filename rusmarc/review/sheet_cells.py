"""What a cell of a review sheet means, after a cataloguer and a spreadsheet have been at it."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from functools import lru_cache
from itertools import chain
from typing import Literal
from unicodedata import normalize

from rusmarc.access_points.definitions import DEFINITIONS, NAME_TAGS
from rusmarc.access_points.parse import ParseError, parse
from rusmarc.language.letters import LETTER, UPPER, WORD, fold, without_invisible
from rusmarc.messages import Message
from rusmarc.records.embedded import HOST_TAGS
from rusmarc.records.field import DataField
from rusmarc.reports.sheet_format import CUT, DELETE, NO, YES, from_cell, to_cell
from rusmarc.review.applied import RowError

Word = Literal["yes", "no", "delete"]

_WORDS: dict[Word, tuple[str, ...]] = {
    "yes": (*YES, "y", "д", "так", "+", "1", "true", "истина", "ok", "ок", "✓", "✔", "☑"),
    "no": (*NO, "n", "н", "ні", "-", "–", "—", "−", "0", "false", "ложь", "☐"),
    "delete": DELETE,
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words}
_FIELD_START = re.compile(r"\s*\d{3}[^$]{0,5}\$")
_LOOSE_HEAD = re.compile(r"(\d{3})\s?([\d#_\\| ]{2})(\s*)(?=\$)")
_NAME_SIGN = re.compile(
    rf"^[^ ]+,? [{UPPER}]\.|\(.*\d{{3}}|^[^ ]+, [{UPPER}]\w+ [{UPPER}]\w+(?:ич|на)\b"
)
_LOST_IN_WORD = re.compile(r"\?(?=\w)")
_LOST_ANYWHERE = re.compile(rf"\?(?=[\w.])|(?<={LETTER})\?(?![)\]])")

_NOT_A_FIELD = Message(
    "“{text}” is not a field. Type the tag, two indicators and the subfields: "
    "700 #1$aПушкин$bА. С.",
    "«{text}» — не поле. Укажите метку, два индикатора и подполя: 700 #1$aПушкин$bА. С.",
)
_BAD_SUBFIELD = Message(
    "“${code}” in “{text}” needs a Latin letter or a digit for its code, and text after it.",
    "В «{text}» у подполя «${code}» код должен быть латинской буквой или цифрой, а за ним должен "
    "идти текст.",
)
_TOO_LONG = Message(
    "The field is too long for a cell, and was cut.", "Поле не поместилось в ячейку и обрезано."
)
LOST_LETTERS = Message(
    "“{text}” lost letters when the sheet was saved. Save the original as XLSX or CSV UTF-8.",
    "В «{text}» при сохранении таблицы пропали буквы. Сохраните исходную таблицу как XLSX или CSV "
    "UTF-8.",
)


@lru_cache(maxsize=256)
def word_of(cell: str) -> Word | None:
    text = fold(without_invisible(cell)).strip().rstrip(".!\ufe0f")
    return _MEANINGS.get(re.sub(r"(?<=^[01])[.,]0+$", "", text))


def whole_number(cell: str) -> int | None:
    """The number, even if a spreadsheet has grouped its digits or given it a fraction."""
    text = "".join(cell.split())
    match = re.fullmatch(r"(\d{1,3}(?:[.,']\d{3})+|\d{1,30})(?:[.,]0{1,2})?", text, re.ASCII)
    return int(re.sub(r"\D", "", match[1])) if match else None


def looks_like_field(cell: str) -> bool:
    return bool(_FIELD_START.match(cell))


def reads_as(text: str, cell: str) -> bool:
    """Whether the cell could be this text, less its outer blanks or its rarer characters.

    Saving as CSV in a code page leaves `?` or a bare Latin letter for each one that it lacks.
    """
    cell = composed(to_cell(cell).strip())
    text = to_cell(text).strip()
    return any(
        len(form) == len(cell)
        and all(
            own == seen or (seen.isascii() and _may_be_lost(own, seen))
            for own, seen in zip(form, cell, strict=True)
        )
        for form in {text, composed(text)}
    )


def composed(text: str) -> str:
    """With `й` as one character. Some programs, on a Mac above all, save it as two."""
    return normalize("NFC", text)


def is_form_of(text: str, headings: Sequence[str], tag: str) -> bool:
    """Whether a decision is a form of the row's name, and not a note such as “ask Anna”."""
    name = text.partition("(")[0]
    words = WORD.findall(name)
    if not words or "?" in name or word_of(words[0]) or tag not in NAME_TAGS:
        return False
    known = [WORD.findall(form.partition("(")[0]) for form in headings]
    opens_alike = any(_alike(words[0], others[:1]) for others in known)
    if DEFINITIONS[tag].kind != "person":
        shared = sum(_alike(word, chain(*known)) for word in words)
        return shared * 2 > len(words) or (opens_alike and shared * 3 >= len(words))
    try:
        is_person = len(words) == 1 or parse(text).kind == "person"
    except ParseError:
        return False
    # Under a new surname, only initials, a patronymic or dates show that a name is meant.
    is_plain = not re.search(r", *[а-яё]", name)
    return is_person and is_plain and (opens_alike or bool(_NAME_SIGN.search(text)))


def _alike(word: str, others: Iterable[str]) -> bool:
    return any(SequenceMatcher(None, fold(word), fold(other)).ratio() > 0.7 for other in others)


def _may_be_lost(own: str, seen: str) -> bool:
    if seen == "?":
        return not re.match("[\x00-\x7fА-яЁё]", own)
    return not own.encode("cp1251", "ignore")


def check_letters(text: str, known: str = "", *, in_code_page: bool) -> None:
    """Raise if `?` stands for a letter, and did not in the text that this one was made from."""
    # Even a workbook may have been a CSV in a code page on its way.
    lost = (_LOST_ANYWHERE if in_code_page else _LOST_IN_WORD).findall
    if len(lost(text)) > len(lost(known)):
        raise RowError(LOST_LETTERS.fill(text=text))


def typed_field(cell: str, old: DataField | None = None) -> DataField:
    """The field that a cell holds. It may keep the faults of `old`, but may add none in coding."""
    if CUT in cell:
        raise RowError(_TOO_LONG)
    text = from_cell(re.sub(r"\s*[\r\n]+\s*(?=\$)", "", cell))
    text = re.sub(r"\s*[\r\n]+\s*", " ", text).lstrip()
    if not (old and old.line.endswith(text[-2:])):
        text = text.rstrip()
    head = _LOOSE_HEAD.match(text)
    if head and not (old and old.line.startswith(head[0] + "$")):
        rest = text[head.end() :]
        rest = rest.replace(" $", "$") if head[3] else rest
        text = f"{head[1]} {re.sub(r'[^0-9|]', '#', head[2])}{rest}"
    refusal = RowError(_NOT_A_FIELD.fill(text=cell.strip()))
    try:
        field = DataField.from_line(text)
    except ValueError:
        raise refusal from None
    sound = re.fullmatch("[0-9 |]{2}", field.indicators)
    kept = old and field.indicators == old.indicators
    if field.tag < "010" or not field.tag.isascii() or not field.subfields or not (sound or kept):
        raise refusal
    for code, value in field.subfields:
        if old and ((code, value) in old.subfields or (value and code in old.codes)):
            continue
        if not re.fullmatch("[0-9A-Za-z]", code) or not (value.strip() or field.tag in HOST_TAGS):
            raise RowError(_BAD_SUBFIELD.fill(code=code, text=cell.strip()))
    if re.search("[\x1d-\x1f]", text) and not (old and re.search("[\x1d\x1e]", old.line)):
        raise refusal
    return field
