"""The text formats behind one interface. Each is imported when a file calls for it."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from rusmarc.records.formats import iso2709
from rusmarc.records.layout import Entry, Layout, Notes, Parsed, Span, family

# Takes bytes, and whether the file ends with them. Gives whole records, and how far it got.
Split = Callable[[bytes, bool, Notes], tuple[list[Span], int]]


class TextFormat(NamedTuple):
    split: Split
    parse: Callable[[str, Notes], Parsed]
    field_spans: Callable[[str], list[Span]]  # where each of a record's fields stands
    render: Callable[[str, Sequence[Entry], Layout], str]
    render_field: Callable[[Entry, str, str], str]  # given a neighbour's text, and the record's
    joiner: Callable[[Layout], str]  # what goes between two fields


@cache
def text_format(format: str) -> TextFormat:
    if family(format) == "xml":
        from rusmarc.records.formats.xml import reading as reads
        from rusmarc.records.formats.xml import writing as writes

        return TextFormat(
            *(reads.split, reads.parse, reads.field_spans),
            *(writes.render, writes.render_field, writes.joiner),
        )
    from rusmarc.records.formats import irbis, lines, marc_json

    module = {"irbis": irbis, "json": marc_json, "lines": lines}[family(format)]
    return TextFormat(*(getattr(module, name) for name in TextFormat._fields))


def splitter(format: str) -> Split:
    return iso2709.split if format == "iso2709" else text_format(format).split
