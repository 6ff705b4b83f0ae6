"""What a format's module must provide: `FORMAT`, an instance of one of these classes.

Every byte of a file is accounted for. `split` says where the records lie. Of the rest, `stretch_in`
says what is the wreck of a record, to be reported and rejected; all else is the frame. Inside a
record, `parse` reads all the text, or names what it passed over in `extras`, or raises.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher
from itertools import chain, pairwise
from typing import NamedTuple

from rusmarc.messages import Message
from rusmarc.records.charsets.detection import detect
from rusmarc.records.errors import RecordError, UnwritableError
from rusmarc.records.layout import Entry, FileLayout, Notes, Span, is_control

_BLANK = " ,\t\r\n"
_NOT_SPELT = Message(
    "field {tag} would not read back the same from this format",
    "поле {tag} нельзя записать в этом формате без искажения",
)


class Parsed(NamedTuple):
    """A record of a text format."""

    leader: str
    entries: list[Entry]
    is_irbis: bool = False
    # A short name for each thing in the text that is neither leader nor field: an element, a key,
    # a stray line. `fix` keeps them where they lie, and `convert` says that it left them behind.
    extras: tuple[str, ...] = ()


class Opening(NamedTuple):
    """The first record of a text file, and what stands around the records."""

    head: str
    record: str
    between: str  # the first record and the second
    tail: str  # empty unless the file is small enough to have been read to its end


class Format(ABC):
    """How a file of one format is recognised, cut into records and put together again."""

    id_pattern: bytes  # finds 001, as its first group, in a record that cannot be read
    holds_irbis_fields = False
    # Whether files stray so far from the standard that naming the format asks for a rewrite.
    has_variants = False
    punctuation = rb"[-=*_\s\x1a\x1d]+"  # the parts of a frame that say nothing

    @abstractmethod
    def recognises(self, data: bytes) -> bool:
        """Whether a file that starts with this data is in this format."""

    def resembles(self, data: bytes) -> bool:
        """A looser test, tried once no format has recognised the file."""
        return False

    @abstractmethod
    def split(self, data: bytes, final: bool, notes: Notes) -> tuple[list[Span], int]:
        """Where each whole record lies, and how many bytes need not be looked at again.

        `final` says that the file ends with this data.
        """

    @abstractmethod
    def layout_of(self, name: str, data: bytes, final: bool, encoding: str | None) -> FileLayout:
        """The layout of a file that starts with this data. `encoding` is None if unknown."""

    def for_file(self, layout: FileLayout) -> "Format":
        """The format as it splits and parses one file, given the `habits` in its layout."""
        return self

    def new_layout(self, name: str, encoding: str) -> FileLayout:
        """The layout for records that came in another format."""
        return FileLayout(name, encoding, between="\n", tail="\n")

    def kept_layout(self, source: FileLayout, page: str, as_is: bool, sole: bool) -> FileLayout:
        """The layout for records that stay in their format, and are written in this code page."""
        return source

    def joined(self, records: Iterable[bytes], layout: FileLayout) -> bytes:
        """Records one after another, each after what separates it from the one before."""
        between = layout.between.encode()
        return b"".join([between + data for data in records])

    def stretch_in(self, gap: bytes) -> Span | None:
        """Where the bytes between two records hold part of a record, if they do."""
        return None

    def said_in(self, frame: bytes) -> bytes:
        """A part of the frame from its first word on; empty if it is all punctuation."""
        bare = re.match(rb"(?:%s|\xef\xbb\xbf)*+" % self.punctuation, frame)
        return frame[bare.end() :] if bare else frame

    def closed_up(self, before: bytes, after: bytes) -> bytes:
        """The text on both sides of a record that is left out, joined."""
        return before + after


class TextFormat(Format):
    """A format whose records are text: every one but ISO 2709."""

    has_escapes = False  # whether it can spell a letter that its code page lacks
    has_leader = True
    record_signs = rb"[$^\x1f][0-9A-Za-z]"  # what shows text to be part of a record

    @abstractmethod
    def parse(self, text: str, notes: Notes) -> Parsed:
        """Raises RecordError."""

    @abstractmethod
    def field_spans(self, text: str) -> list[Span]:
        """Where each of a record's fields stands in its text."""

    @abstractmethod
    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        """A whole record."""

    @abstractmethod
    def render_field(self, entry: Entry, like: str, record: str) -> str:
        """One field, spelt as its neighbour `like` is in the text of this record."""

    def changed_field(self, old: Entry, new: Entry, text: str, record: str) -> str:
        """The `text` of a field made to say `new`, with all else that it holds kept."""
        return self.render_field(new, text, record)

    def stretch_in(self, gap: bytes) -> Span | None:
        if not re.search(self.record_signs, gap):
            return None
        return len(gap) - len(gap.lstrip()), len(gap.rstrip())

    def declaring(self, head: str, encoding: str) -> str:
        """What stands before the first record, made to name this encoding if it names one."""
        return head

    def between_fields(self, layout: FileLayout) -> str:
        return layout.newline

    def layout_of(self, name: str, data: bytes, final: bool, encoding: str | None) -> FileLayout:
        spans = self.split(data, final, Notes())[0]
        whole_records = data if final else data[: spans[-1][1] if spans else 0]
        encoding = encoding or self.encoding_of(whole_records)
        line_end = re.search(rb"\r\n|\n|\r", data)
        layout = FileLayout(name, encoding, newline=line_end[0].decode() if line_end else "\n")
        start, end = spans[0] if spans else (len(data), len(data))
        between = data[end : spans[1][0]] if len(spans) > 1 else b""
        tail = data[spans[-1][1] :] if final and spans else b""
        parts = (data[:start], data[start:end], between, tail)
        return self.framed(
            layout, Opening(*(p.decode(encoding or "utf-8", "replace") for p in parts))
        )

    def encoding_of(self, data: bytes) -> str | None:
        found = detect(data, None)
        return "cp1252" if found == "iso5426" else found

    def framed(self, layout: FileLayout, opening: Opening) -> FileLayout:
        """The layout with its dialect named, and with what to write around its records."""
        usual = self.new_layout(layout.format, "utf-8").between.replace("\n", layout.newline)
        between = opening.between if opening.between.isspace() else usual
        return layout._replace(between=between, tail=layout.newline)

    def reusable(self, text: str, old: FileLayout, new: FileLayout, as_is: bool) -> str | None:
        """A record's text from one file as it can stand in another; None if it cannot."""
        return text

    def escaped(self, text: str, page: str) -> str:
        """The text with escapes, if the format has them, for letters that the page lacks."""
        return text

    def check(self, entries: Sequence[Entry], text: str, notes: Notes) -> None:
        """Raise UnwritableError if the rendered text would read as other fields than these."""
        found = self._read_back(text)
        for at, entry in enumerate(entries):
            if found[at : at + 1] != [entry]:
                raise UnwritableError(_NOT_SPELT.fill(tag=entry[0]))

    def patched(
        self, text: str, leader: str, entries: Sequence[Entry], layout: FileLayout
    ) -> str | None:
        """The record's text with only the changed fields rewritten; None if that cannot be."""
        old = self.parse(text, Notes())
        spans = self.field_spans(text)
        if old.leader != leader or len(spans) != len(old.entries):
            return None
        gaps = [text[end:start] for (_, end), (start, _) in pairwise(spans)]
        usual = next((g for g in gaps if not g.strip(_BLANK)), self.between_fields(layout))
        gaps.insert(0, usual)
        data_fields = [at for at, (tag, _) in enumerate(old.entries) if not is_control(tag)] or [0]
        pieces = []  # each field, after the text that stands before it
        spare = ""  # what stood before fields that are gone
        matcher = SequenceMatcher(None, old.entries, entries, autojunk=False)
        for verb, old_start, old_end, start, end in matcher.get_opcodes():
            if verb == "equal":
                for at in range(old_start, old_end):
                    pieces.append((spare + gaps[at], text[slice(*spans[at])]))
                    spare = ""
                continue
            model = next((at for at in data_fields if at >= old_start), data_fields[-1])
            like = text[slice(*spans[model])]
            free = list(range(old_start, old_end))
            for place, entry in enumerate(entries[start:end], start):
                same = [at for at in free if old.entries[at][0] == entry[0]]
                if same or len(free) >= end - place:  # it is one of the old fields, changed
                    free.remove(at := (same or free)[0])
                    field = self.changed_field(
                        old.entries[at], entry, text[slice(*spans[at])], text
                    )
                    pieces.append((gaps[at], field))
                else:
                    pieces.append((usual, self.render_field(entry, like, text)))
            spare += "".join(gaps[at].rstrip() for at in free if gaps[at].strip(_BLANK))
        fields = "".join([*chain.from_iterable(pieces), spare])
        fields = fields.removeprefix(usual) if fields.startswith(usual) else fields.lstrip(_BLANK)
        result = text[: spans[0][0]] + fields + text[spans[-1][1] :]
        return result if self._read_back(result) == list(entries) else None

    def _read_back(self, text: str) -> list[Entry]:
        try:
            return self.parse(text, Notes()).entries
        except RecordError:
            return []
