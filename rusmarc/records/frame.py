"""The frame: all that stands around a file's records. `fix` keeps it, and `convert` names it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from rusmarc.messages import Message
from rusmarc.records.charsets.code_pages import encode
from rusmarc.records.charsets.text_files import is_wide
from rusmarc.records.errors import RecordError, UnwritableError
from rusmarc.records.formats.base import TextFormat
from rusmarc.records.formats.table import format_named
from rusmarc.records.layout import FileLayout
from rusmarc.records.parsing import Block

_EXCERPT = 60
_NOT_RECODED = Message(
    "the text outside the records cannot be written in {encoding}",
    "текст вне записей нельзя сохранить в кодировке {encoding}",
)


class LeftBehind(NamedTuple):
    """How many parts of a frame say something, and the first of them."""

    places: int = 0
    offset: int = 0
    excerpt: str = ""

    def plus(self, later: "LeftBehind") -> "LeftBehind":
        return (self if self.places else later)._replace(places=self.places + later.places)


def in_frame(
    block: Block, written: Mapping[int, bytes], layout: FileLayout, errors: list[RecordError]
) -> list[bytes]:
    """The block with the `written` records in their places, cut wherever something is left out."""
    if not block.cut_short and block.is_all_records and len(written) == len(block.spans):
        return [b"".join(written.values())]
    runs: list[list[bytes]] = [[]]
    for position, (offset, frame, stretch, more) in enumerate(_gaps(block), block.first):
        if layout.encoding != block.layout.encoding:
            frame = _recoded(frame, offset, block, layout, errors, position == 1)
            more = _recoded(more, offset + len(stretch), block, layout, errors, False)
        runs[-1].append(frame)
        if stretch:
            runs.append([more])
        if position in written:
            runs[-1].append(written[position])
        elif position < block.first + len(block.spans):
            runs.append([])
    if (block.cut_short or stretch) and not layout.wrapped and layout.closer not in frame + more:
        # The collection is closed, so that other programs can open the records that are whole.
        tail = layout.tail.encode()
        if len(runs[-1]) and tail.strip().startswith(runs[-1][-1].strip()):
            runs[-1].pop()
        runs.append([tail])
    return [b"".join(run) for run in runs]


def left_behind(block: Block, head: str) -> LeftBehind:
    """What the block's frame holds besides punctuation, and besides this `head` of the output."""
    found, format = LeftBehind(), format_named(block.layout.format)
    if block.is_all_records:
        return found
    for offset, frame, _, more in _gaps(block):
        if said := format.said_in(frame + more):
            if block.first == 1 and said.decode(block.encoding or "utf-8", "replace") in head:
                continue
            text = " ".join(
                said[: 8 * _EXCERPT].decode(block.encoding or "utf-8", "ignore").split()
            )
            text = text if len(text) <= _EXCERPT else text[:_EXCERPT] + "…"
            found = found.plus(LeftBehind(1, offset, text))
    return found


def _gaps(block: Block) -> Iterator[tuple[int, bytes, bytes, bytes]]:
    """Before each record, and after the last: an offset, frame, a stretch, and more frame."""
    at, stretches = 0, block.stretches
    for position, (start, end) in enumerate([*block.spans, (len(block.data), 0)], block.first):
        first, last = stretches.get(position, (start, start))
        data = block.data
        yield block.offset + at, data[at:first], data[first:last], data[last:start]
        at = end


def _recoded(
    frame: bytes,
    offset: int,
    block: Block,
    layout: FileLayout,
    errors: list[RecordError],
    opens_file: bool,
) -> bytes:
    format, page = format_named(layout.format), layout.encoding or "utf-8"
    if not isinstance(format, TextFormat):
        return frame.replace(b"\xef\xbb\xbf", b"")
    try:
        text = frame.decode("utf-8" if is_wide(block.encoding) else block.encoding or "utf-8")
        text = format.declaring(text, page) if opens_file else text
        return encode(format.escaped(text, page), page, "?")
    except (UnicodeError, UnwritableError):
        cause = _NOT_RECODED.fill(encoding=page)
        errors.append(UnwritableError(cause, block.file, offset=offset, data=frame))
        return b""
