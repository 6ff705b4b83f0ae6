"""The text of a global correction job (`.gbl`): what turns one record into its corrected form.

A field that changes where it stands is replaced by its text, if it still has that text. Fields
that come, go or change their tag depend on each other, so they make one step, which is taken only
if all the fields of the tags concerned are still as exported.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rusmarc.messages import Message
from rusmarc.records.field import DELIMITER, DataField
from rusmarc.records.irbis.fields import BODY, ITS_MEETING, OwnFields, own_value
from rusmarc.records.irbis.spelling import KEY, line_of, short_tag
from rusmarc.records.layout import Entry

ENCODING = "cp1251"
_SCRATCH = "1001"  # the field that ИРБИС keeps for a job's own use
_MARK = "rusmarc"
_ONE_HEADING = frozenset([BODY, ITS_MEETING])
_AUTHORS = frozenset(["700", "701", "970"])
_PARAMETER = re.compile(r"%\d")

_NO_KEY = Message("the record has no 903", "в записи нет поля 903")
SHARED_KEY = Message("another record has the same 903", "такой же шифр (903) есть у другой записи")
_TRUNCATION = Message(
    "its 903 ends in “$”, which would find other records too",
    "шифр (903) оканчивается знаком усечения «$», и по нему будут найдены другие записи",
)
_APOSTROPHE = Message(
    "a job's text cannot hold an apostrophe", "в тексте задания не может быть апострофа"
)
_SIGN = Message(
    "a job would take “{text}” for a parameter", "текст «{text}» в задании будет принят за параметр"
)
_LETTER = Message(
    "a job is in Windows-1251, which cannot hold {letter}",
    "задание записывается в кодировке Windows-1251, а в ней нет символа {letter}",
)
_WHAT = {
    False: "rusmarc: исправление полей имен. Выполните один раз, на любой одной записи.",
    True: "rusmarc: отмена исправлений. Выполните один раз, на любой одной записи.",
}
_WARNINGS = (
    "Это задание НЕ ПРОВЕРЯЛОСЬ в ИРБИС. Сначала испытайте его на копии базы.",
    "This job has not been run in ИРБИС. Try it on a copy of the base first.",
    "Запись ищется по шифру (903). Поле, которое успели изменить, остается как есть.",
)


class FieldChange(NamedTuple):
    before: str  # as ИРБИС spells it; empty for a new field
    after: str  # empty for a removed one
    reason: Message | None  # why the job cannot carry it, if it cannot


class Correction(NamedTuple):
    """One record's part of a job."""

    key: str
    operators: str  # empty if it can carry no change
    undo: str
    changes: list[FieldChange]


class _Pair(NamedTuple):
    old: Entry | None
    new: Entry | None


def keys_of(own: OwnFields) -> list[str]:
    """The record's keys as ИРБИС's index has them, which is in capitals."""
    return [key.upper() for key in own.texts(KEY)]


def correction(own: OwnFields, after: Sequence[Entry], places: Sequence[int | None]) -> Correction:
    """`places` gives each field of `after` its place in the export, or None."""
    now = dict(zip(places, after, strict=True))
    pairs = [_Pair(entry, now.get(place)) for place, entry in enumerate(own.entries)]
    pairs += [_Pair(None, entry) for at, entry in zip(places, after, strict=True) if at is None]
    changed = [pair for pair in pairs if pair.old != pair.new]
    key = next(iter(own.texts(KEY)), "")
    refusal = _NO_KEY if not key else _TRUNCATION if key.endswith("$") else _obstacle(key)
    reasons: dict[_Pair, Message | None] = {}
    forward, backward, state = [], [], list(own.entries)
    for old, new in dict.fromkeys(changed):
        if old and new and _stands_alone(_Pair(old, new), pairs, changed):
            reasons[_Pair(old, new)] = reason = refusal or _obstacle(old[1]) or _obstacle(new[1])
            if not reason:
                forward.append(_replacing(old, new))
                backward.append(_replacing(new, old))
                state = [new if entry == old else entry for entry in state]
    if together := [pair for pair in changed if pair not in reasons]:
        tags = _tags_concerned(own, together)
        start, end = _by_tag(state, tags), _by_tag(after, tags)
        texts = ("".join(texts) for side in (start, end) for texts in side.values())
        reason = refusal or next(filter(None, map(_obstacle, texts)), None)
        reasons |= dict.fromkeys(together, reason)
        if not reason:
            forward.append(_regrouping(start, end))
            backward.append(_regrouping(end, start))
    changes = [FieldChange(_line(pair.old), _line(pair.new), reasons[pair]) for pair in changed]
    return Correction(key, "".join(forward), "".join(reversed(backward)), changes)


def job_file(records: Iterable[tuple[str, str]], *, undo: bool, next_file: str = "") -> bytes:
    """A job of these keys and their operators."""
    more = f"Продолжение в файле {next_file}." if next_file else "Это последний файл задания."
    # Five lines, so that it is skipped whole even if a comment is read as an operator.
    comment = "".join(f"// {line}\r\n" for line in (_WHAT[undo], *_WARNINGS, more))
    parts = ["0\r\n"]
    for key, operators in records:
        parts += [_operator("CORREC", "'*'", "", f"'I={key}'"), comment, operators]
        parts += [_operator("DEL", _SCRATCH, "*"), _operator("END")]
        comment = ""
    return "".join([*parts, comment]).encode(ENCODING, "replace")  # only a file's name may not fit


def _obstacle(text: str) -> Message | None:
    """Why this text cannot stand between a job's quotes, if it cannot."""
    if "'" in text:
        return _APOSTROPHE
    if parameter := _PARAMETER.search(text):
        return _SIGN.fill(text=parameter[0])
    for letter in text.replace(DELIMITER, ""):
        if letter < " " or letter == "\x7f" or not letter.encode(ENCODING, "ignore"):
            code = f"U+{ord(letter):04X}"
            return _LETTER.fill(letter=f"{letter} ({code})" if letter.isalpha() else code)
    return None


def _stands_alone(pair: _Pair, pairs: Sequence[_Pair], changed: Sequence[_Pair]) -> bool:
    """Whether the field's text alone picks it out, both before the change and after it."""
    assert pair.old and pair.new
    tag, tags = pair.old[0], {entry[0] for other in changed for entry in other if entry}
    if tag != pair.new[0] or (tag in _ONE_HEADING and tags >= _ONE_HEADING):
        return False
    return all(other == pair or {*other}.isdisjoint(pair) for other in pairs)


def _tags_concerned(own: OwnFields, together: Sequence[_Pair]) -> list[str]:
    """The tags of these fields, and of others for the same names, since a removal rests on them."""
    entries = [entry for pair in together for entry in pair if entry]
    names = {_name(pair.old) for pair in together if pair.old and not pair.new} - {""}
    entries += [e for e in own.entries if e[0] in own.name_fields and _name(e) in names]
    tags = {tag for tag, _ in entries}
    # Someone may have entered a missing author meanwhile, under another tag.
    if any(not old and new and new[0] in _AUTHORS for old, new in together):
        tags |= _AUTHORS
    return sorted(tags)


def _line(entry: Entry | None) -> str:
    return line_of(entry) if entry else ""


def _name(entry: Entry) -> str:
    return own_value(DataField.from_content(*entry), "a").casefold()


def _by_tag(entries: Sequence[Entry], tags: Sequence[str]) -> dict[str, list[str]]:
    return {tag: [text for found, text in entries if found == tag] for tag in tags}


def _replacing(old: Entry, new: Entry) -> str:
    tag = short_tag(old[0])
    choice = f"if v{tag}={_literal(old[1])} then {_literal(new[1])} else v{tag} fi"
    return _operator("REP", tag, "F", f"(if p(v{tag}) then {choice} fi/)")


def _regrouping(start: dict[str, list[str]], end: dict[str, list[str]]) -> str:
    # The scratch field gets one line that spells out all these fields, and then the mark if that
    # line is as it was at the export. So no test needs to see several occurrences at once.
    listing = "".join(f"'#{tag}'(if p(v{tag}) then '#'v{tag} fi)" for tag in start)
    exported = "".join("#".join([f"#{tag}", *old]) for tag, old in start.items())
    operators = [
        _operator("DEL", _SCRATCH, "*"),
        _operator("ADD", _SCRATCH, "", listing),
        _replacing((_SCRATCH, exported), (_SCRATCH, _MARK)),
    ]
    for tag, old in start.items():
        # ADD only appends, so to keep the order a field may have to go and come again.
        rest, goes = list(end[tag]), []
        for text in old:
            stays = rest[:1] == [text]
            goes.append("0" if stays else "1")
            del rest[:stays]
        for verb, occurrence, lines in (("DEL", "F", goes * ("1" in goes)), ("ADD", "", rest)):
            if lines:
                result = "/".join(map(_literal, lines))
                format = f"if v{_SCRATCH}={_literal(_MARK)} then {result} fi"
                operators.append(_operator(verb, tag, occurrence, format))
    return "".join(operators)


def _literal(text: str) -> str:
    return "'" + text.replace(DELIMITER, "^") + "'"


def _operator(*lines: str) -> str:
    return "".join(f"{line}\r\n" for line in (*lines, "", "", "", "")[:5])
