"""Writes changed fields into a record's own text, so that all else stays as it was typed."""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from rusmarc.records.errors import RecordError
from rusmarc.records.formats.table import TextFormat
from rusmarc.records.layout import Entry, Layout, Notes, is_control


def patched(
    text: str, leader: str, entries: Sequence[Entry], format: TextFormat, layout: Layout
) -> str | None:
    """The record's text with these fields for its own; None if it would not read back so."""
    old = format.parse(text, Notes())
    spans = format.field_spans(text)
    if old.leader != leader or len(spans) != len(old.entries):
        return None
    gaps = [text[end:start] for (_, end), (start, _) in pairwise(spans)]
    joiner = next((gap for gap in gaps if not gap.strip(" ,\t\r\n")), format.joiner(layout))
    gaps.insert(0, joiner)
    data_fields = [at for at, (tag, _) in enumerate(old.entries) if not is_control(tag)] or [0]
    pieces = []  # each field, after the text that stands before it
    matcher = SequenceMatcher(None, old.entries, entries, autojunk=False)
    for verb, old_start, old_end, start, end in matcher.get_opcodes():
        if verb == "equal":
            pieces += [(gaps[at], text[slice(*spans[at])]) for at in range(old_start, old_end)]
            continue
        model = next((at for at in data_fields if at >= old_start), data_fields[-1])
        like = text[slice(*spans[model])]
        for at, entry in enumerate(entries[start:end], old_start):
            gap = gaps[at] if at < old_end else joiner
            pieces.append((gap, format.render_field(entry, like, text)))
    fields = "".join([part for piece in pieces for part in piece][1:])
    result = text[: spans[0][0]] + fields + text[spans[-1][1] :]
    try:
        return result if format.parse(result, Notes()).entries == list(entries) else None
    except RecordError:
        return None
