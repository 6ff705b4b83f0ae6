"""Writes one field of line text, in a given spelling or in that of another field."""

import re
from typing import NamedTuple

from rusmarc.records.field import DELIMITER
from rusmarc.records.formats.lines.delimiters import delimited, with_dollars
from rusmarc.records.formats.lines.escapes import (
    blanked,
    escape,
    escaped,
    unblanked,
)
from rusmarc.records.formats.lines.spelling import (
    EMBEDDED,
    FIELD_LINE,
    LINE_END,
    MARKS_OF_CONTROL,
    cut_of,
    entry_of,
    reads_as_prose,
    separated,
    trailing,
)
from rusmarc.records.layout import Entry, is_control


class Spelling(NamedTuple):
    """How a field is written out. The defaults give `700 #1$aПушкин$bА. С.`."""

    before: str = ""  # the tag
    after: str = " "
    blank: str = "#"
    parting: str = ""  # between the indicators
    first_gap: str = ""  # before the first subfield
    gap: str = ""  # before each other one
    delimiter: str = "$"
    padding: str = ""  # after a code
    ending: str = ""

    @property
    def is_mrk(self) -> bool:
        return self.before.endswith("=")


PLAIN = Spelling()
MRK = Spelling("=", "  ", "\\")


def spelt_like(entry: Entry, like: str) -> str:
    """A field in the spelling of the text `like`, or as near to it as reads back the same."""
    model = FIELD_LINE.match(like)
    if not model:
        return spelt(entry, PLAIN)
    if not model[1] and (respelt := with_dollars(model[4])):
        opening, marks = like[: model.start(4)], entry[1].partition(DELIMITER)[0]
        text = spelt_like(entry, opening + respelt.text)
        first, *subfields = text.split("$")
        body = delimited(subfields, respelt.delimiter, like)
        heads = (opening + respelt.head, f"{entry[0]}{marks} ", f"{entry[0]} {marks} ", first)
        return next((head + body for head in heads if _reads_as(head + body, entry)), text)
    spelling = _spelling_of(model)
    text = spelt(entry, spelling)
    choices = [text]
    if not is_control(model[2]) and not is_control(entry[0]):
        cut, marks = cut_of(model), entry[1].partition(DELIMITER)[0]
        if DELIMITER in entry[1] and cut.subfields and unblanked(cut.marks, 0) == marks:
            opening = spelling.before + entry[0] + model[3] + cut.separator + cut.head
            choices.insert(0, opening + _subfields(entry[1], spelling))
        if cut.padded and "{dollar}" not in like:
            choices.insert(0, choices[0].replace("{dollar}", "$"))
    sound = (choice for choice in choices if _reads_as(choice, entry))
    return next(sound, None) or spelt(entry, MRK if spelling.is_mrk else PLAIN)


def spelt(entry: Entry, spelling: Spelling) -> str:
    tag, content = entry
    if not spelling.is_mrk and (not tag.isdigit() or _starts_as_prose(tag, content)):
        spelling = Spelling("=", "  ")  # or the tag could be taken for a word or a number
    opening, mrk = spelling.before + tag + spelling.after, spelling.is_mrk
    if is_control(tag):
        text = escaped(content, mrk).replace(DELIMITER, "{U+001F}")
        if mrk and tag in ("001", "003"):
            return opening + re.sub(r"^ +| +$| {2,}", lambda run: "\\" * len(run[0]), text)
        if not mrk and MARKS_OF_CONTROL.match(text):
            text = re.sub("^.", escape, text)
        return opening + (text.replace(" ", "\\") if mrk else text)
    head, delimiter, _ = content.partition(DELIMITER)
    marks = spelling.parting.join([blanked(mark, spelling.blank) for mark in head[:2]])
    if len(head) > 2 or not delimiter:
        marks += re.sub(r"\s$", escape, escaped(head[2:], mrk))
        marks = re.sub(r"[|_ǂ‡]", escape, marks)
    subfields = delimiter and spelling.first_gap + _subfields(content, spelling)
    if not head:  # `010 $a 978` would be taken for a web page's view
        subfields = re.sub(r"(?<=^\$.) ", escape, subfields)
    if subfields.startswith("$$"):  # an empty subfield, which would be taken for Aleph's spelling
        subfields = "{U+001F}" + subfields[1:]
    return opening + marks + subfields


def _starts_as_prose(tag: str, content: str) -> bool:
    head = content.partition(DELIMITER)[0]
    has_only_indicators = (
        not is_control(tag) and DELIMITER in content and len(head) <= 2 and "." not in head
    )
    return not has_only_indicators and reads_as_prose(tag, head + " ")


def _subfields(content: str, spelling: Spelling) -> str:
    parts, mrk = [], spelling.is_mrk
    for subfield in content.split(DELIMITER)[1:]:
        if EMBEDDED.match(subfield):
            marks = blanked(subfield[4:6], spelling.blank)
            text = subfield[:4] + marks + escaped(subfield[6:], mrk)
        else:
            text = escaped(subfield, mrk)
        parts.append(spelling.delimiter + text[:1] + spelling.padding + text[1:])
    return spelling.gap.join(parts) + spelling.ending


def _reads_as(text: str, entry: Entry) -> bool:
    field = FIELD_LINE.match(text)
    return field is not None and entry_of(field) == entry


def _spelling_of(field: re.Match[str]) -> Spelling:
    before = field.string[: field.start(2)]
    if is_control(field[2]):
        after = field[3] + separated(field)[0]
        return Spelling(before, after, "\\" if field[1] else "#")
    cut = cut_of(field)
    head, subfields = cut.head, cut.subfields or [""]
    usual = "\\" if field[1] else " " if field[3] or " " in head[:2] else "#"
    blank = next((mark for mark in "#_\\" if mark in head), usual)
    parted = re.match(r"\s*\S(\s+)\S\s*$", head)
    parting = parted[1] if parted else "\t" * (head.count("\t") > 1)
    first_gap = trailing(head) if parted or LINE_END.search(head) else head[-1:] * cut.spaced
    gap = trailing(subfields[0]) if len(subfields) > 1 else first_gap or " " * cut.spaced
    gap = gap if cut.loose or LINE_END.search(gap) else gap[-1:] * cut.spaced
    padding = subfields[0][1:2] if cut.padded else ""
    ending = trailing(subfields[-1]) if cut.loose else ""
    after = field[3] + cut.separator
    return Spelling(before, after, blank, parting, first_gap, gap, cut.delimiter, padding, ending)
