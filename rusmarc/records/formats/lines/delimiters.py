"""Fields with another delimiter than `$` or `|`: Aleph's `$$a`, Koha's `_a`, some pages' `‡a`.

Such a field is respelt with `$`, to be read and changed as any other. Its own `$` is text.
"""

import re
from typing import NamedTuple

_FIRST = re.compile(
    r"[-.^\s\d#_\\|]{0,9}(?:(\$\$)[a-z0-9](?!.*\$\Z)(?!.*[^$]\$[a-z])|([‡ǂ])[a-z0-9])"
    r"| [ \d|]{2} (_)[a-z0-9]",
    re.S,
)
# Koha gives each subfield after the first a line, indented to stand under it.
_INDENT = " " * 7
_KOHA = re.compile(rf"(?:(?<=^ .. )|(?<=[\r\n]{_INDENT}))_")


class Respelt(NamedTuple):
    text: str  # all that follows the tag
    head: str  # as it stood between the tag and the first subfield
    delimiter: str


def with_dollars(text: str) -> Respelt | None:
    """What follows a data field's tag, spelt with `$`; None if it has no other delimiter."""
    if not (found := _FIRST.match(text)):
        return None
    delimiter = found[found.lastindex or 0]
    head, *subfields = _KOHA.split(text) if delimiter == "_" else text.split(delimiter)
    marks, is_padded = head, subfields[0][1:2] == " "
    # Aleph's indicators follow the tag at once: `2001  $$a`, `700 1 $$a`.
    has_columns = len(head) == 3 and head[2].isspace() and not (is_padded and head[0] == " ")
    if delimiter == "$$" and has_columns:
        marks = " " + head[:2].replace(" ", "#") + " " * is_padded
    escaped = (subfield.replace("$", "{dollar}") for subfield in subfields)
    return Respelt("$".join([marks, *escaped]), head, delimiter)


def delimited(subfields: list[str], delimiter: str, like: str) -> str:
    """Subfields that were cut at `$`, joined as in the field `like`."""
    texts = [delimiter + subfield.replace("{dollar}", "$") for subfield in subfields]
    if delimiter != "_":
        return "".join(texts)
    line_end = found[0] if (found := re.search(r"\r\n?", like)) else "\n"
    return (line_end + _INDENT).join(map(str.rstrip, texts))
