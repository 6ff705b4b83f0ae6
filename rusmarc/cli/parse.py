"""`rusmarc parse`."""

import sys
from collections import Counter

import click

from rusmarc.access_points.parse import TAGS, ParseError, parse
from rusmarc.access_points.render import render
from rusmarc.access_points.style import check_choice
from rusmarc.cli import options
from rusmarc.cli.run import Run
from rusmarc.jobs.heading_list import read_list
from rusmarc.messages import ConfigError, FileError, Message
from rusmarc.records.field import DataField
from rusmarc.reports.layout import Layout, Row
from rusmarc.reports.text import shown

COLUMNS = ("text", "field", "heading", "reason")

_ABOUT = Message(
    "Turn the text of a heading into a field.\n\nTEXT is one heading, typed under either standard. "
    "A text that cannot be read is named with the reason, and the rest are still done.",
    "Превратить текст заголовка в поле.\n\nTEXT — один заголовок по любому из стандартов. Если "
    "текст не удается разобрать, выводится причина, а остальные заголовки обрабатываются.",
)
_EXAMPLES = """
rusmarc parse "Новиков, Николай Иванович (1744—1818)."
rusmarc parse --tag 500 "Слово о полку Игореве."
rusmarc parse --file headings.txt -o fields.xlsx
"""
_PARAMETERS = (
    click.Argument(["texts"], nargs=-1, metavar="[TEXT]..."),
    options.option(
        "--file",
        "A list with one heading a line: text, CSV or XLSX; - is standard input.",
        "Список, по одному заголовку в строке: TXT, CSV или XLSX; «-» — стандартный ввод.",
        metavar="FILE",
    ),
    options.option(
        "--tag",
        "The field to make, such as 701 or 500. Default: told from the text.",
        "Метка поля, например 701 или 500. По умолчанию определяется по тексту.",
        metavar="TAG",
    ),
    options.STANDARD,
    options.OUTPUT,
    options.FORMAT,
    options.ENCODING,
)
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


@options.command("parse", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(run: Run) -> int:
    if run["tag"]:
        check_choice("--tag", run["tag"], TAGS)
    report = run.report(Layout("parse", COLUMNS, _line), run["output"])
    style = run.style()
    rows: list[Row] = []
    unread = 0
    for line, text in _texts(run):
        try:
            heading = parse(text, tag=run["tag"])
        except ParseError as error:
            located = _AT_LINE.fill(file=run["file"], line=line, what=error.message)
            run.console.note(located if line else error.message)
            rows.append((text, None, None, error.reason.say(run.console.language)))
            unread += 1
        else:
            field = DataField(heading.tag, heading.indicators, heading.subfields)
            rows.append((text, field.line, render(field, style), None))
    run.write(report, [report.pack(rows)], Counter())
    if run["file"]:
        run.console.note(_SUMMARY.fill(read=len(rows) - unread, unread=unread))
    return 1 if unread else 0


def _texts(run: Run) -> list[tuple[int | None, str]]:
    """Each text, with its line if it comes from the file."""
    texts: list[tuple[int | None, str]] = [(None, text) for text in run["texts"] or ()]
    if name := run["file"]:
        texts += read_list(sys.stdin.buffer if name == "-" else name, run["encoding"])
    if not texts:
        raise FileError(_EMPTY.fill(file=name)) if name else ConfigError(_NOTHING)
    return texts


def _line(row: Row, layout: Layout) -> str:
    text, field, *_ = row
    return shown(field or f"? {text}")
