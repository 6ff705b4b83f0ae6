"""Quotation marks, dashes and brackets."""

import re
from functools import cache

from rusmarc.language.letters import LETTER

QUOTES = '"«»„“”'
# A choice of plain texts is searched for by their first signs; one with a class in it is not.
QUOTE = re.compile("|".join([*QUOTES, "''", "<<", ">>"]))
_BRACKET = re.compile(r"[()\[\]]")
_NESTING = re.compile(rf"[()\[\]{QUOTES}'<>]")
_LOOSE_HYPHEN = re.compile(r"(?<=\S) +(?:--?|[–—]) +(?=\S)")
_APOSTROPHE = re.compile(f'(?<={LETTER})["`](?={LETTER})')


def with_quotes(text: str, outer: str, inner: str) -> str:
    """The text with every quotation mark respelt by its depth. Each argument is a pair."""
    marks = quotation_marks(text)
    pieces, at, depth = [], 0, 0
    for number, (start, stop, opens) in enumerate(marks, 1):
        before = text[at:start]
        if opens:
            gap = " " if before[-1:].isalnum() else ""
            pieces += [before, gap, (inner if depth else outer)[0]]
            depth += 1
            at = stop + (text[stop : stop + 1] == " ")
            continue
        # Russian print lets one mark close two quotations.
        closing = depth if number == len(marks) else 1
        pieces.append(before.rstrip(" "))
        for _ in range(max(closing, 1)):
            depth = max(depth - 1, 0)
            pieces.append((inner if depth else outer)[1])
        pieces.append(" " if text[stop : stop + 1].isalnum() else "")
        at = stop
    return _APOSTROPHE.sub("’", "".join(pieces) + text[at:])


def quotation_marks(text: str) -> list[tuple[int, int, bool]]:
    """Where each quotation mark starts and stops, and whether it opens a quotation."""
    if not QUOTE.search(text):
        return []
    found = list(QUOTE.finditer(text))
    marks: list[tuple[int, int, bool]] = []
    depth = 0
    for match in found:
        start, stop = match.span()
        before, after = text[start - 1 : start] or " ", text[stop : stop + 1] or " "
        if match[0] in ("«", "„", "<<", "»", ">>"):
            opens = match[0] in ("«", "„", "<<")
            # The wrong mark of the pair: `»Наука»`, `«Наука«`.
            if not opens and not depth and before in " (" and (after.isalnum() or not start):
                opens = match is not found[-1]
            elif opens and depth and before.isalnum() and after in " ,.;:)":
                opens = False
        elif _is_apostrophe(text, start, stop, depth):
            continue
        elif before.isalpha() and after.isalpha() and not depth:
            if match is found[-1]:
                continue  # an apostrophe, as in `Д"Адамо`
            opens = True
        elif marks and marks[-1][1] == start and marks[-1][2]:
            opens = after.isalnum()
        elif before in " ([" and after in " ,.;:)":
            opens = not depth and match is not found[-1]
        else:
            opens = before in " ([" or (not depth and after.isalnum())
        depth = max(depth + (1 if opens else -1), 0)
        marks.append((start, stop, opens))
    return marks


def _is_apostrophe(text: str, start: int, stop: int, depth: int) -> bool:
    """Whether the mark is inside a word: `Об"єднання`, `Д"Адамо`, `l"Institut`."""
    before, after = text[max(start - 2, 0) : start], text[stop : stop + 1]
    if text[start:stop] != '"' or not (before[-1:].isalpha() and after.isalpha()):
        return False
    elided = before[-1] in "ДдОOdDlL" and not before[:-1].isalpha()
    return elided or after in "яюєїЄЇ" or (after.islower() and not depth)


def quotes_balance(text: str) -> bool:
    depth = 0
    marks = quotation_marks(text)
    for _, _, opens in marks:
        depth += 1 if opens else -1
        if depth < 0:
            return False
    return not marks or not marks[-1][2]


def brackets_balance(text: str) -> bool:
    expected: list[str] = []
    for mark in _BRACKET.findall(text):
        if mark in "([":
            expected.append(")" if mark == "(" else "]")
        elif not expected or expected.pop() != mark:
            return False
    return not expected


def with_dashes(text: str, dash: str) -> str:
    """A hyphen between blanks is a dash."""
    return _LOOSE_HYPHEN.sub(lambda _: dash, text)


def split_outside(text: str, separator: str) -> list[str]:
    """Split at a mark of punctuation that stands outside brackets and quotation marks."""
    if separator not in text:
        return [text]
    if not _NESTING.search(text):
        return text.split(separator)
    marks = quotation_marks(text)
    steps = {start: 1 if opens else -1 for start, _, opens in marks}
    pieces, depth, start = [], 0, 0
    for match in _marks_and(separator).finditer(text):
        at, char = match.start(), match[0]
        depth = max(depth + steps.get(at, (char in "([") - (char in ")]")), 0)
        if not depth and at >= start and text.startswith(separator, at):
            pieces.append(text[start:at])
            start = at + len(separator)
    return [*pieces, text[start:]]


@cache
def _marks_and(separator: str) -> re.Pattern[str]:
    return re.compile(f"{_NESTING.pattern}|{re.escape(separator[0])}")


def closing_brackets(text: str) -> tuple[str, str]:
    """A name and what the brackets at its end hold; the second is empty if there are none."""
    if text.endswith(")"):
        depth = 0
        for at in range(len(text) - 1, 0, -1):
            depth += (text[at] == ")") - (text[at] == "(")
            if not depth:
                return text[:at].rstrip(), text[at + 1 : -1].strip()
    return text, ""


def quotations(text: str) -> list[tuple[int, int]]:
    """Where each outer quotation starts and stops, its marks included."""
    found, depth, opened = [], 0, 0
    marks = quotation_marks(text)
    for start, stop, opens in marks:
        if opens:
            opened, depth = opened if depth else start, depth + 1
        elif depth:
            # The last mark closes all that are open.
            depth = 0 if stop == marks[-1][1] else depth - 1
            if not depth:
                found.append((opened, stop))
    return found
