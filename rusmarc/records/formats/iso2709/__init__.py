"""ISO 2709: finding its records among a file's bytes."""

import re

from rusmarc.messages import Message
from rusmarc.records.charsets.detection import detect
from rusmarc.records.formats.base import Format
from rusmarc.records.formats.iso2709.reading import LONGEST, looks_sound
from rusmarc.records.formats.iso2709.wrapping import unwrapped
from rusmarc.records.layout import FileLayout, Notes, Span

# A leader and the first entry of a directory: nothing else in a file looks like it.
# `00714nam0 2200205 i 450 001001100000`
_START = re.compile(rb"[\d ]{5}[a-z ][^\x1d-\x1f]{4,6}[2 ]{2}\d{5}[^\x1d-\x1f]{3,5}45.{0,2}\d{12}")
_ODD_LEADER = re.compile(rb"\s*\d{5}[^\r\n\x1e]{10,22}\d{12}")
_GAP = re.compile(rb"(?:[\r\n\x1a\x00\x1d\t]+|\xef\xbb\xbf| +(?! {0,4}[a-z]{2}))*+")
# A title or a footer, with no delimiter and no leader in it; or padding to a block's end.
_TEXT = rb"(?:(?!\d{5}[a-z]|\d{12})[^\x00\x1d-\x1f])"
_FRAME = re.compile(rb"(?!\d+\s*\Z)%s*[\r\n]\x1a?|(?<=\n)(?!\d)%s+|[\^@\xff]{8,}" % (_TEXT, _TEXT))

_BETWEEN = Message(
    "line ends or other filler stand between records",
    "между записями стоят переводы строк или другие лишние символы",
)


class Iso2709(Format):
    id_pattern = rb"(?s)\A.{24}001\d{4}00000[^\x1e]*\x1e([^\x1e\x1f]{1,99})\x1e"
    holds_irbis_fields = True
    punctuation = rb"[\s\x00\x1a\x1d^@\xff]+"

    def recognises(self, data: bytes) -> bool:
        has_fields = data.lstrip()[:1] != b"<" and b"\x1e" in data
        return has_fields and bool(_ODD_LEADER.match(data) or _START.search(data))

    def resembles(self, data: bytes) -> bool:
        return b"\x1f" in data and bool(_START.search(data))

    def layout_of(self, name: str, data: bytes, final: bool, encoding: str | None) -> FileLayout:
        sample = data[: data.rfind(b"\x1e") + 1]
        if unwrapped(data[: data.find(b"\x1d") + 1].lstrip()):  # a line end may cut a letter in two
            sample = sample.translate(None, b"\r\n")
        return FileLayout(name, encoding or detect(sample, None))

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        return FileLayout(name, encoding)

    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        spans: list[Span] = []
        at, size = 0, len(data)
        while at < size:
            end = data.find(b"\x1d", at) + 1
            if data[at : at + 5] != b"%05d" % (end - at):
                gap = _GAP.match(data, at)
                if gap and gap.end() > at:
                    if not final and size - gap.end() < 8:
                        return spans, max(at, gap.end() - 8)
                    notes[_BETWEEN] += 1
                    at = gap.end()
                    continue
                if not unwrapped(data[at:end]):
                    end = _end_of_damaged(data, at, final)
                    if end and _FRAME.fullmatch(data, at, end):
                        notes[_BETWEEN] += 1
                        at = end
                        continue
                if not end:
                    break
            spans.append((at, end))
            at = end
        return spans, at


FORMAT = Iso2709()


def _end_of_damaged(data: bytes, at: int, final: bool) -> int:
    end = data.find(b"\x1d", at, at + LONGEST) + 1
    for start in range(at + 1, at + 5):  # a few stray bytes are no part of a sound record's leader
        if data[start : start + 5] == b"%05d" % (end - start) and looks_sound(data[start:end]):
            return start
    following = _START.search(data, at + 5)
    if not following and not final:
        return 0
    limit = following.start() if following else len(data)
    stated = at + int(data[at : at + 5]) if data[at : at + 5].isdigit() else 0
    if at < stated <= limit and data[stated - 2 : stated] == b"\x1e\x1d":
        return stated
    if (end := data.find(b"\x1e\x1d", at, limit)) >= 0:
        return end + 2
    return data.rfind(b"\x1d", at, limit) + 1 or limit
