"""Tells a tag from a number that starts a wrapped line: `500 экземпляров`, `1941$xБиография`."""

import re

from rusmarc.records.formats.lines.spelling import FIELD_LINE, SMALL_WORD, reads_as_prose

SUBFIELD = re.compile(r"\$\S|[|‡ǂ][a-z0-9]|(?<=^\d{3} .. )_\w")
BARE_TAG = re.compile(r"\s*(?!00)\d{3}\s*")
# A field whose spelling gives a place to both indicators, so that the next field's will too.
_HAS_FULL_HEAD = re.compile(r"\s*=|\s*\d{3}(?::? \S\S\$|: ..\$|(?:\s..\s|\s+\S\S\s+)[$|‡ǂ])")
_HAS_PLAIN_HEAD = re.compile(r"\s*\d{3}(?: ..\$|\s*$)")
_NUMBER_AND_SUBFIELD = re.compile(r"\s*(?:\d{3,5}|\d{4,5}( ))[$|‡ǂ]([a-z0-9])")
_UNLIKE_PLAIN = re.compile(r"\d{4}\$|[A-Z]{3} \$")
_SHORT_HEAD = re.compile(r"[\d ]{0,2}\$")
# Fields that lack an indicator or both, but start as fields do.
_OPENING = re.compile(r"\d{3} \d?\$a|4\d\d \d?\$1\d{3}|[67]\d\d(?: \d?)?\$[a3]")
# What follows a true tag: indicators with a mark for a blank, or with one letter; or two digits
# at most, among signs, up to the first subfield.
_INDICATORS = re.compile(
    r"\s*(?:\S?[#_\\]|(?:\w[\d#_]|[\d#_]\w)\s*\$)|[\s\d#_]{0,5}$"
    r"|[\W_]{0,9}(?:\d[\W_]{0,9}){0,2}(?:[$|‡ǂ]| _\w|(?<=\t)[a-z]\t|[\^▼¶§¤@][a-z])"
)
_BASE_ADDRESS = re.compile(r"LDR \d{5}\S*?22(\d{5})")
_NEW_LINE = re.compile(r"[\r\n]\S")


def is_number(tag: re.Match[str], head: str, is_full: bool, is_trusted: bool) -> bool:
    """Whether a line's tag is text. `head` starts the field above, whose line may be full."""
    if tag.re is not FIELD_LINE or tag[1] or tag[3]:
        return False
    above = head.lstrip(" \t=")[:3]
    # Text in the place of indicators was once written with no `=` before the tag.
    if is_trusted and (not is_full or _starts_field(tag, above)):
        return False
    if (number := _NUMBER_AND_SUBFIELD.match(tag.string)) and (
        _HAS_FULL_HEAD.match(head) or (not number[1] and _HAS_PLAIN_HEAD.match(head))
    ):
        return tag[2] < above or number[2] not in ("a13" if tag[2][0] in "47" else "a")
    if not SUBFIELD.search(head) and not BARE_TAG.fullmatch(head):
        return False
    return reads_as_prose(tag[2], tag[4], above) or bool(is_full and SMALL_WORD.match(tag[4]))


def counts_its_lines(text: str) -> bool:
    """Whether a record's leader, by its base address, lists a field for each line under it."""
    base = _BASE_ADDRESS.match(text)
    return bool(base and int(base[1]) == 25 + 12 * len(_NEW_LINE.findall(text)))


def _starts_field(tag: re.Match[str], above: str) -> bool:
    first = SUBFIELD.search(tag[4])
    return bool(first and (tag[2] >= above or first[0] == "$a"))


def may_be_field(line: str, last: str, above: str, is_full: bool) -> bool:
    """Whether a line that was taken for wrapped text may be of a field with no indicators.

    `last` is the line over it, in the field with the tag `above`.
    """
    if BARE_TAG.fullmatch(last) and _OPENING.match(f"{last.strip()} {line.lstrip()}"):
        return last.strip() != above
    tag = FIELD_LINE.match(line)
    return bool(tag and not is_full and tag[2] >= above and SUBFIELD.search(tag[4]))


def may_be_number(line: str, head: str, is_trusted: bool) -> bool:
    """Whether a line under a full one starts with a tag, but not as the field above does."""
    if _UNLIKE_PLAIN.match(line) and _HAS_PLAIN_HEAD.match(head):
        return True
    if _OPENING.match(line):
        return False
    if number := _NUMBER_AND_SUBFIELD.match(line):
        is_out_of_place = line.lstrip()[:3] < head.lstrip()[:3] and number[2] not in "a13"
        if is_out_of_place or _HAS_FULL_HEAD.match(head):
            return True
    tag = FIELD_LINE.match(line)
    if not tag or tag[1] or tag[3] or not "010" <= tag[2] <= "999":
        return False
    if is_trusted:
        return False
    if _SHORT_HEAD.match(tag[4]):
        return bool(_HAS_FULL_HEAD.match(head))
    return bool(SUBFIELD.search(head)) and not _INDICATORS.match(tag[4])
