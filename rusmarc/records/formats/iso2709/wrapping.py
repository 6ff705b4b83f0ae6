"""ISO 2709 that a mail or a text editor has broken into lines of one width."""

import re

from rusmarc.records.formats.iso2709.reading import LONGEST, looks_sound

_LINE_END = re.compile(rb"\r\n?|\n")
_NARROWEST, _WIDEST = 60, 256  # lines that a record may be broken into


def unwrapped(data: bytes) -> bytes | None:
    """The sound record that this is, if it was broken into lines of a fixed width."""
    if len(data) > 2 * LONGEST or not (found := _LINE_END.search(data)):
        return None
    width = found.start()
    # If the data has line ends of its own, only those at the width are taken out.
    lines = (data[at : at + width] for at in range(0, len(data), found.end()))
    if looks_sound(whole := data.replace(found[0], b"")):
        return whole
    if width >= _NARROWEST and looks_sound(whole := b"".join(lines)):
        return whole if _wrapped(whole, width, found[0]) == data else None
    return None


def wrapped_like(data: bytes, original: bytes) -> bytes:
    """A changed record, broken into lines if it came so."""
    has_line_end = 0x0A in original or 0x0D in original
    if not has_line_end or looks_sound(original) or not unwrapped(original):
        return data
    line_end = next(end for end in (b"\r\n", b"\n", b"\r") if end in original)
    lines = original.split(line_end)
    width = max(map(len, lines))
    is_regular = width == len(lines[0]) or (len(lines) > 2 and width == len(lines[1]))
    return (
        _wrapped(data, width, line_end) if is_regular and _NARROWEST <= width <= _WIDEST else data
    )


def _wrapped(data: bytes, width: int, line_end: bytes) -> bytes:
    return line_end.join([data[at : at + width] for at in range(0, len(data), width)])
