"""`rusmarc headings`."""

from typing import get_args

from rusmarc.access_points.style import Names, Qualifiers
from rusmarc.cli import options
from rusmarc.cli.call import Call, target
from rusmarc.jobs.headings import report_headings
from rusmarc.messages import Message

_ABOUT = Message(
    "Print the heading of each name field.\n\nFILE is an export in any format, a folder or a ZIP; "
    "- is standard input.",
    "Вывести заголовок для каждого поля ответственности.\n\n"
    "FILE — выгрузка в любом формате, папка или ZIP; «-» — стандартный ввод.",
)
_EXAMPLES = """
rusmarc headings export.iso
rusmarc headings export.iso --main --standard gost-2000
rusmarc headings export.iso --cards
rusmarc headings export.iso -o headings.csv
"""
_PARAMETERS = (
    options.FILES,
    options.STANDARD,
    options.choice(
        "--names",
        get_args(Names),
        "Forenames in full where they are known (the default), or initials.",
        "Выводить полные имена, если они известны (по умолчанию), или инициалы.",
    ),
    options.choice(
        "--qualifiers",
        get_args(Qualifiers),
        "What goes in brackets. strict: an occupation only where nothing else is known.",
        "Что приводить в скобках. strict: род занятий — только если нет других сведений.",
    ),
    options.flag("--main", "Only each record's main heading.", "Только основной заголовок записи."),
    options.flag(
        "--cards",
        "A card for each record: main heading, title, numbered added entries.",
        "Карточка для каждой записи: заголовок, заглавие, дополнительные точки доступа.",
    ),
    options.flag(
        "--embedded",
        "Also the names of linked items (7XX inside 4XX).",
        "Включить имена из связанных записей (7XX внутри 4XX).",
    ),
    options.flag(
        "--subjects",
        "Also names as subjects (600–602).",
        "Включить имена из предметных рубрик (600–602).",
    ),
    options.flag(
        "--as-is",
        "Mend no fault and spell out no abbreviation.",
        "Не исправлять ошибки и не раскрывать сокращения.",
    ),
    options.OUTPUT,
    options.FORMAT,
    *options.READING,
)


@options.command("headings", _ABOUT, _EXAMPLES, _PARAMETERS)
def command(
    call: Call,
    output: str | None,
    format: str | None,
    main: bool,
    cards: bool,
    embedded: bool,
    subjects: bool,
    as_is: bool,
) -> int:
    summary = report_headings(
        call.files,
        target(output),
        format=format,
        main=main,
        cards=cards,
        embedded=embedded,
        subjects=subjects,
        as_is=as_is,
        **call.options,
    )
    return call.finish(summary)
