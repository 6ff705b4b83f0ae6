"""Turns a list of typed headings into fields."""

from collections import Counter
from collections.abc import Iterable
from typing import Unpack

from rusmarc.access_points.parse import TAGS, ParseError, parse
from rusmarc.access_points.render import render
from rusmarc.access_points.style import check_choice
from rusmarc.jobs.heading_list import read_list
from rusmarc.jobs.run import Output, Run, RunOptions, Summary
from rusmarc.messages import ConfigError, FileError, Message
from rusmarc.records.field import DataField
from rusmarc.records.input_file import Readable, name_of
from rusmarc.reports.headings import PARSED
from rusmarc.reports.layout import Row

_NOTHING = Message(
    "Give a heading in quotation marks, or a list with --file.",
    "Укажите заголовок в кавычках или список в параметре --file.",
)
_EMPTY = Message("{file} holds no headings.", "В файле {file} нет заголовков.")
_AT_LINE = Message("{file}, line {line}: {what}", "{file}, строка {line}: {what}")
_SUMMARY = Message(
    "Headings read: {read}. Not read: {unread}.",
    "Разобрано заголовков: {read}. Не разобрано: {unread}.",
)


def report_fields(
    texts: Iterable[str],
    output: Output,
    *,
    file: Readable | None = None,
    format: str | None = None,
    tag: str | None = None,
    **options: Unpack[RunOptions],
) -> Summary:
    """Write the field for each text, and for each line of `file`: `rusmarc parse`."""
    if tag:
        check_choice("--tag", tag, TAGS)
    run = Run(() if file is None else file, **options)
    run.inputs = run.given  # a list of headings, and no export
    report = run.report(PARSED, output, format)
    name = "" if file is None else name_of(file)
    lines = [(0, text) for text in texts]
    if file is not None:
        lines += read_list(file, options.get("encoding"))
    if not lines:
        raise FileError(_EMPTY.fill(file=name)) if name else ConfigError(_NOTHING)
    style = run.settings.heading_style()
    rows: list[Row] = []
    unread = 0
    for line, text in lines:
        try:
            heading = parse(text, tag=tag, settings=run.settings)
        except ParseError as error:
            located = _AT_LINE.fill(file=name, line=line, what=error.message)
            run.note_errors(located if line else error.message)
            rows.append((text, None, None, error.reason.say(run.language)))
            unread += 1
        else:
            field = DataField(heading.tag, heading.indicators, heading.subfields)
            rows.append((text, field.line, render(field, style), None))
    run.write(report, output, [report.pack(rows)], Counter())
    if name:
        run.notes.append(_SUMMARY.fill(read=len(rows) - unread, unread=unread))
    figures = (int(bool(unread)), len(rows) - unread, unread)
    return Summary(*figures, Counter(), tuple(run.notes), errors=tuple(run.errors))
