"""Two changes to one field's text, made together."""

import re
from collections import Counter
from difflib import SequenceMatcher
from itertools import product
from typing import NamedTuple

# The tag, each indicator, then subfield signs, words and single marks.
_TOKEN = re.compile(r"^\d{3} |(?<=^.{4})[^$]|(?<=^.{5})[^$]|\$.|\w+|.", re.DOTALL)
_SIGN = re.compile(r"\$.")


class _Edit(NamedTuple):
    start: int
    stop: int
    text: str


def merged(base: str, ours: str, theirs: str) -> str | None:
    """`base` with the changes of both, or None where they change one place differently."""
    tokens = _TOKEN.findall(base)
    first = _edits(tokens, ours)
    second = [edit for edit in _edits(tokens, theirs) if edit not in first]
    if any(_clash(a, b, tokens) or _clash(b, a, tokens) for a, b in product(first, second)):
        return None
    if _new_signs(first, tokens) & _new_signs(second, tokens):
        return None  # each adds such a subfield, and they may well mean the same one
    # At one place, text that ends a subfield comes before a new subfield.
    edits = sorted(first + second, key=lambda edit: (*edit[:2], edit.text[:1] == "$"))
    for start, stop, text in reversed(edits):
        tokens[start:stop] = [text]
    return "".join(tokens)


def _edits(tokens: list[str], line: str) -> list[_Edit]:
    new = _TOKEN.findall(line)
    opcodes = SequenceMatcher(None, tokens, new, autojunk=False).get_opcodes()
    edits = []
    for what, start, stop, new_start, new_stop in opcodes:
        if what == "replace" and stop - start == new_stop - new_start:
            pairs = zip(range(start, stop), new[new_start:new_stop], strict=True)
            edits += [_Edit(at, at + 1, text) for at, text in pairs if text != tokens[at]]
        elif what != "equal":
            edits.append(_Edit(start, stop, "".join(new[new_start:new_stop])))
    return edits


def _new_signs(edits: list[_Edit], tokens: list[str]) -> Counter[str]:
    new = Counter(sign for edit in edits for sign in _SIGN.findall(edit.text))
    return new - Counter(token for edit in edits for token in tokens[edit.start : edit.stop])


def _clash(a: _Edit, b: _Edit, tokens: list[str]) -> bool:
    if a.start < b.stop and b.start < a.stop:
        return True
    if a.stop != b.start:
        return False
    if not a.text and not b.text:
        return True  # of two blanks, each may have taken a different one
    if a.start == b.stop:  # both put text in at one place
        return "$" not in (a.text[0], b.text[0])
    # Text cannot be added to, or changed beside, a stretch that moves to another subfield or goes.
    reshapes = "$" in "".join(tokens[a.start : a.stop])
    return reshapes and "$" not in ("".join(tokens[b.start : b.stop]) or b.text)[:1]
