"""Line text, a field to a line, in the spellings that people paste and programs dump."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import accumulate

from rusmarc.records.charsets.detection import detect
from rusmarc.records.errors import RecordError
from rusmarc.records.formats.base import Parsed, TextFormat
from rusmarc.records.formats.lines.blanks import blank_sign, respelt
from rusmarc.records.formats.lines.boundaries import RAW_DAGGER, RAW_LINE, UNSEEN, record_spans
from rusmarc.records.formats.lines.cutting import Cutting, cutting_of, without
from rusmarc.records.formats.lines.doubts import (
    ODD_MARKERS,
    escaped_doubts,
    first_doubt,
    second_record,
)
from rusmarc.records.formats.lines.dressing import (
    dressed,
    has_unsigned_code,
    sign_after_codes,
    undressed,
)
from rusmarc.records.formats.lines.escapes import BLANKS, blanked, unescaped
from rusmarc.records.formats.lines.fields import CUT, fields_in, unwrapped
from rusmarc.records.formats.lines.spelling import (
    AS_WRITTEN,
    FIELD_LINE,
    LEADER_LINE,
    PLAIN_FIELD,
    entry_of,
)
from rusmarc.records.formats.lines.writing import PLAIN, spelt, spelt_like
from rusmarc.records.layout import NO_FIELDS, Entry, FileLayout, Notes, Span, full_leader

_LEADER_START = re.compile(rb"\s*(?:\d{5}|=?(?i:LDR|marker|leader))")
# A line with a subfield in it, or with one at the start of the next line.
_WITH_SUBFIELD = re.compile(
    rb"(?<![^\r\n])(?:[^\r\n]*?(?:\$[0-9a-zA-Z]|(?<=[\s\d#_\xa0])(?:\||%s)[a-z])|\d{3} .. _[a-z]"
    rb"|[^\r\n]{3,20}(?=[\r\n][\s\d#_]{0,20}[$|][a-z0-9]))" % RAW_DAGGER
)


class Lines(TextFormat):
    id_pattern = rb"(?m)^=?001:?[ \t]+([^\r\n]{1,99})[\r\n]"
    # A delimiter and a code, but not a price such as $250.
    record_signs = (
        rb"\x1f\w|\$(?:\d{0,9} ?[A-Za-z]|4 ?\d{3}\b|\d{6}|\d[\x80-\xff])|\|[a-z][ \x80-\xff]"
        rb"|\xe2\x80\xa1[a-z]| {7}_\w"
        rb"|(?<![^\r\n])[^\w\r\n]{1,9}00[15][ \t]+[!-~]+[ \t]*(?![^\r\n])"  # `> 001 17`
    )

    def recognises(self, data: bytes) -> bool:
        kinds = (
            RAW_LINE.match(UNSEEN.sub(b"", line[0], 1)) for line in _WITH_SUBFIELD.finditer(data)
        )
        return any(
            kind and (kind["field"] or (kind["leader"] and b"$a" in kind[0])) for kind in kinds
        )

    def encoding_of(self, data: bytes) -> str | None:
        return detect(data, None)  # a dump of ISO 2709 may still be in ISO 5426

    def layout_of(self, name: str, data: bytes, final: bool, encoding: str | None) -> FileLayout:
        layout = super().layout_of(name, data, final, encoding)
        return layout._replace(habits=cutting_of(data, layout.encoding or "utf-8"))

    def for_file(self, layout: FileLayout) -> "Lines":
        return _CutLines(layout.habits) if isinstance(layout.habits, Cutting) else self

    def kept_layout(self, source: FileLayout, page: str, as_is: bool, sole: bool) -> FileLayout:
        return source._replace(habits=None)

    def reusable(self, text: str, old: FileLayout, new: FileLayout, as_is: bool) -> str | None:
        return old.habits.uncut(text)[0] if isinstance(old.habits, Cutting) else text

    def patched(
        self, text: str, leader: str, entries: Sequence[Entry], layout: FileLayout
    ) -> str | None:
        if not isinstance(cutting := layout.habits, Cutting):
            return super().patched(text, leader, entries, layout)
        if not (whole := super().patched(cutting.uncut(text)[0], leader, entries, layout)):
            return None
        # Cut again, so that the file still shows its width. `fold` cuts with LF in any file.
        cut = cutting.cut(whole, "\n" if re.search("[^\r]\n", text) else layout.newline)
        choices = (cut, whole) if cutting.fits(text) else (whole,)
        return next(
            (each for each in choices if _CutLines(cutting)._read_back(each) == [*entries]), None
        )

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        return FileLayout(name, encoding, between="\n\n", tail="\n")

    def joined(self, records: Iterable[bytes], layout: FileLayout) -> bytes:
        if layout.between.count(layout.newline[-1]) >= 3:
            return super().joined(records, layout)
        # Where no blank line parts two records, only a leader can.
        between, blank = layout.between.encode(), 2 * layout.newline.encode()
        return b"".join([(between if _LEADER_START.match(r) else blank) + r for r in records])

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        return record_spans(data, final)

    def parse(self, text: str, notes: Notes) -> Parsed:
        return _parsed(text, notes)[0]

    def field_spans(self, text: str) -> list[Span]:
        lines = fields_in(text, Notes())
        return [at for at, line in lines if FIELD_LINE.match(line) and not LEADER_LINE.match(line)]

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        fields = (spelt(entry, PLAIN) for entry in entries)
        return layout.newline.join([f"LDR {blanked(leader, '#')}", *fields])

    def render_field(self, entry: Entry, like: str, record: str) -> str:
        like = unwrapped(like)
        if blank := _parsed(record, Notes())[1]:
            entry = respelt(entry, " ", blank)
        sign = sign_after_codes([line for _, line in fields_in(record, Notes())])
        (field,) = escaped_doubts([spelt_like(entry, undressed(like, sign))])
        return dressed(field, like, sign)


class _CutLines(Lines):
    """Reads a file whose lines were cut at a fixed width."""

    def __init__(self, cutting: Cutting) -> None:
        self._cutting = cutting

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        cuts = self._cutting.cuts_in(data)
        spans, done = record_spans(without(data, cuts), final)
        taken = [0, *accumulate(end - start for start, end in cuts)]
        places = [start - before for (start, _), before in zip(cuts, taken, strict=False)]

        def in_file(at: int) -> int:
            return at + taken[bisect_left(places, at)]

        return [(in_file(start), in_file(end)) for start, end in spans], in_file(done)

    def parse(self, text: str, notes: Notes) -> Parsed:
        whole, count = self._cutting.uncut(text)
        parsed = super().parse(whole, notes)
        if count:
            notes[CUT] += count
        return parsed


def _parsed(text: str, notes: Notes) -> tuple[Parsed, str]:
    """A record, and the odd sign that it has for a blank, if any."""
    leader, entries, extras = "", [], []
    lines = [line for _, line in fields_in(text, notes)]
    if not (is_trusted := bool(AS_WRITTEN.fullmatch(text))):
        lines = _plain(lines)
    is_plain = is_trusted and bool(PLAIN_FIELD.search(text))
    for line in lines:
        if found := LEADER_LINE.match(line):
            leader = found[1] if is_trusted else re.sub("[\xa0^]", " ", found[1])
            leader = full_leader(unescaped(leader.translate(BLANKS)))
        elif field := FIELD_LINE.match(line):
            entries.append(entry_of(field, is_plain))
        else:
            extras.append(line.strip()[:30])
    if not entries:
        raise RecordError(NO_FIELDS)
    if not leader and not extras and (cause := second_record(lines, [e[0] for e in entries])):
        raise RecordError(cause)
    if blank := "" if is_trusted else blank_sign(entries):
        entries = [respelt(entry, blank, " ") for entry in entries]
        leader = leader if " " in leader else leader.replace(blank, " ")
    return Parsed(leader, entries, extras=tuple(extras)), blank


def _plain(lines: list[str]) -> list[str]:
    """A record's lines with nothing of a view's own on them. Raises if they could be misread."""
    if sign := sign_after_codes(lines):
        for line in lines:
            if has_unsigned_code(line, sign):
                raise RecordError(ODD_MARKERS.fill(line=" ".join(line[:30].split())))
    lines = [undressed(line, sign) for line in lines]
    if doubt := first_doubt(lines):
        raise RecordError(doubt.cause)
    return lines


FORMAT = Lines()
