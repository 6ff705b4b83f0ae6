"""`rusmarc parse`."""

import click

from rusmarc.cli import options
from rusmarc.cli.call import Call, source, target
from rusmarc.jobs.parse import report_fields
from rusmarc.messages import Message

_ABOUT = Message(
    "Turn the text of a heading into a field.\n\nTEXT is one heading, typed under either standard. "
    "A text that cannot be read is named with the reason, and the rest are still done.",
    "Преобразовать заголовок в поле.\n\n"
    "TEXT — один заголовок по любому из стандартов. Если текст не удается разобрать, выводится "
    "причина, а остальные заголовки обрабатываются.",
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


@options.command("parse", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(
    call: Call,
    texts: tuple[str, ...],
    file: str | None,
    tag: str | None,
    output: str | None,
    format: str | None,
) -> int:
    listed = source(file) if file else None
    return call.finish(
        report_fields(texts, target(output), file=listed, format=format, tag=tag, **call.options)
    )
