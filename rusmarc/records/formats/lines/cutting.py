"""A file whose lines were cut at a fixed width, as `fold` cuts them.

One record seldom shows this, so the file's opening is judged. The cuts are then taken out of each
record before it is read, and made again in a changed one.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rusmarc.records.errors import RecordError
from rusmarc.records.formats.lines.captions import is_caption, is_rule, reads_as_footer
from rusmarc.records.formats.lines.spelling import FIELD_LINE, LEADER_LINE, reads_as_prose
from rusmarc.records.formats.lines.wrapping import (
    NARROWEST,
    Break,
    are_too_even,
    sign_of_cut,
    size_in_bytes,
    unsure,
)
from rusmarc.records.layout import Span

_OPENING = 2**17  # bytes that are at hand however the file comes, so that all judge alike
_SHARE = 0.7  # of breaks at one width. Wrapping gives a quarter at most, and trimming spoils some.
_MANY = 10  # breaks, which cannot have one width by chance
_JUDGED = 200  # breaks that are looked up in the dictionary
_LINE_AND_END = re.compile(rb"([^\r\n]*)(\r\n|[\r\n]|\Z)")
_NEW_PAGE = ("\f", "\ufeff", "\x1a")
_FIRST_DELIMITER = re.compile(r"[-.^\s\d#_\\|:\[\]()□␣]{0,12}?(?:\$|[|‡ǂ][a-zA-Z0-9]|(?<= )_[a-z])")
_MARKS = re.compile(r":?\s(?:[#_\\][#_\\\d]|\d[#_\\])")
_SUBFIELD_LINE = re.compile(r"\s*[$|‡ǂ]\w| {7}_\w")
_WHOLE_LEADER = re.compile(r"\D|.*22.{5}.{0,3}45")
_ONE_WORD = re.compile(r"\s+[^\s$]+\s*$")


class Cutting(NamedTuple):
    width: int
    in_bytes: bool  # and not in characters, though the text is UTF-8
    page: str
    starts: frozenset[str]  # the kinds of line that stand under lines of less than the width
    only_long_words: bool = False  # are cut; the rest is wrapped at blanks
    is_proven: bool = True  # a few breaks may have one width by chance

    def cuts_in(self, data: bytes) -> list[Span]:
        """The line ends that are cuts, or may be."""
        return [span for span, _, _ in self._cuts(data)]

    def uncut(self, text: str) -> tuple[str, int]:
        """A record without its cuts, and their number. Raises RecordError if one is in doubt."""
        data, spans = text.encode(errors="surrogatepass"), []
        is_proven = self.is_proven and not self._is_wrapped(text)
        for span, at, is_sure in self._replace(page="utf-8")._cuts(data):
            # Wrapping at blanks leaves neither a blank at a line's end nor a full line with none.
            is_plain_cut = is_proven or at.above[-1].isspace() or " " not in at.above
            if not is_sure or sign_of_cut(at) < (0 if is_plain_cut else 1):
                raise RecordError(unsure(at))
            spans.append(span)
        return without(data, spans).decode(errors="surrogatepass"), len(spans)

    def fits(self, text: str) -> bool:
        """A file that was put together from several may have records that were never cut."""
        return max(map(len, text.splitlines())) <= self.width

    def cut(self, text: str, newline: str) -> str:
        if self.in_bytes or self.only_long_words:  # the first would cut a letter in half
            return text
        return re.sub(rf"[^\r\n]{{{self.width}}}(?=[^\r\n])", lambda line: line[0] + newline, text)

    def _is_wrapped(self, text: str) -> bool:
        """Whether a line ends early for want of room, and not because one blank was trimmed."""
        size = size_in_bytes if self.in_bytes else len
        return any(
            size(above) + 1 < self.width <= size(above + below.partition(" ")[0])
            and above[-1:].strip()
            and not _kind(below)
            for above, below in pairwise(text.splitlines())
        )

    def _cuts(self, data: bytes) -> Iterator[tuple[Span, Break, bool]]:
        for line, below in pairwise(_LINE_AND_END.finditer(data)):
            if len(line[1]) < self.width or not below[1]:
                continue
            at = Break("", *(each[1].decode(self.page, "replace") for each in (line, below)))
            if len(line[1] if self.in_bytes else at.above) != self.width:
                continue
            kind = _kind(at.below)
            if self.only_long_words:
                if kind not in self.starts - {""} and _is_in_long_word(at):
                    yield line.span(2), at, False
            elif kind in ("", "words", "footer", "caption"):
                yield line.span(2), at, not kind or (kind != "caption" and kind not in self.starts)
            elif kind not in self.starts and kind != "start":
                yield line.span(2), at, not kind.startswith("field")


def cutting_of(data: bytes, page: str) -> Cutting | None:
    """How the file that starts with this data was cut; None if it was not."""
    raw = data[:_OPENING].splitlines()
    lines = [line.decode(page, "replace") for line in raw]
    # By the length in bytes of the line above. A break that many records share counts once.
    breaks = {
        Break("", above, below): len(line)
        for line, (above, below) in zip(raw, pairwise(lines), strict=False)
        if len(line) >= NARROWEST and below and not _kind(below)
    }
    flush = {at: size for at, size in breaks.items() if not at.below[:2].isspace()}
    if not flush:
        return None
    for in_bytes in (False, True) if page == "utf-8" else (False,):
        sizes = [len(line) for line in (raw if in_bytes else lines)]
        of_break = {at: size if in_bytes else len(at.above) for at, size in flush.items()}
        ((width, count),) = Counter(of_break.values()).most_common(1)
        full = [at for at, size in of_break.items() if size == width]
        is_padded = 2 * sum(at.above.endswith(" ") for at in full) > count > 2
        if width < NARROWEST or (width < max(sizes) and count < _MANY) or is_padded:
            continue
        below = (line for size, line in zip([0, *sizes], lines, strict=False) if size != width)
        cutting = Cutting(width, in_bytes, page, frozenset(map(_kind, below)))
        signs = [sign_of_cut(at) for at in full[:_JUDGED]] if count >= _SHARE * len(breaks) else []
        if signs and _look_cut(full, sum(signs), width == max(sizes)):
            return cutting
        if width == max(sizes) and _cuts_long_words(full, list(breaks)):
            return cutting._replace(only_long_words=True)
        if (
            width == max(sizes)
            and count == len(breaks)
            and are_too_even(count, width)
            and min(signs) >= 0
        ):
            return cutting._replace(is_proven=False)
    return None


def without(data: bytes, spans: list[Span]) -> bytes:
    edges = [(0, 0), *spans, (len(data), 0)]
    return b"".join([data[start:end] for (_, start), (end, _) in pairwise(edges)])


def _look_cut(full: list[Break], signs: int, are_longest: bool) -> bool:
    """Justified text has one width too, and so has a last field of fixed length over a footer."""
    ends = {at.below for at in full if not at.above[-1].isspace()}
    return signs > 0 or (signs == 0 and are_longest and len(ends) >= _MANY)


def _cuts_long_words(full: list[Break], breaks: list[Break]) -> bool:
    """Where breaks keep their blanks, each record shows its own cuts."""
    keeps_blanks = 2 * sum(at.above[-1] == " " for at in breaks) > len(breaks)
    plain = (at for at in full if " " not in at.above[len(at.above) // 2 :])
    return not keeps_blanks and sum(map(_is_in_long_word, plain)) >= 3


def _is_in_long_word(at: Break) -> bool:
    """Whether the text on both sides of a break, up to the nearest blanks, would fit no line."""
    left, right = at.above.rpartition(" ")[2], at.below.partition(" ")[0]
    return bool(left and right) and len(left + right) > len(at.above)


def _kind(line: str) -> str:
    """What a line looks like by its start; nothing if like the rest of a value.

    A `start` never continues a line. Other kinds may, unless the file has whole lines like them.
    """
    if not line.strip():
        return "blanks" if line else "start"
    if line.startswith(_NEW_PAGE) or (LEADER_LINE.match(line) and _WHOLE_LEADER.match(line)):
        return "start"
    if tag := FIELD_LINE.match(line):
        return _kind_of_field(tag)
    if _SUBFIELD_LINE.match(line):
        return "subfield"
    if len(line) > 2 and is_rule(line):
        return "rule"
    if line[0].isupper() and is_caption(line.encode(), b"", b""):
        return "caption"
    return "footer" if reads_as_footer(line) else ""


def _kind_of_field(tag: re.Match[str]) -> str:
    rest = tag[3] + tag[4]
    if tag[1] or _MARKS.match(rest):
        return "start"
    if head := _FIRST_DELIMITER.match(rest):
        # By the place of the first subfield. With no blank after three digits, they are a number.
        is_apart = rest[0] == ":" or rest[0].isspace()
        return f"{'field' if is_apart else 'number'} {tag.start(2)} {head.end()}"
    if reads_as_prose(tag[2].replace("001", "002"), tag[4]):
        return ""
    return "start" if tag[2] < "010" and _ONE_WORD.match(tag[4]) else "words"
