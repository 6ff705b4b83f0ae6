"""Options that several commands share, and the way to declare a command."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from pathlib import Path
from typing import Any

import click

from rusmarc.access_points.definitions import DIALECTS
from rusmarc.access_points.style import STANDARDS
from rusmarc.cli.call import Call
from rusmarc.cli.help import Command, Option
from rusmarc.messages import Message
from rusmarc.records.formats.table import INPUT_FORMATS
from rusmarc.reports import REPORT_FORMATS

PATH = click.Path(path_type=Path, readable=False)
# As typed: a `Path` would drop the slash that makes it a folder.
TYPED_PATH = click.Path(readable=False)


def option(names: str, en: str, ru: str, **settings: Any) -> Option:
    return Option(names.split(), about=Message(en, ru), **settings)


def flag(names: str, en: str, ru: str) -> Option:
    return option(names, en, ru, is_flag=True)


def choice(names: str, values: Iterable[str], en: str, ru: str) -> Option:
    return option(names, en, ru, type=click.Choice(tuple(values)))


def command(
    name: str, about: Message, examples: str, parameters: Sequence[click.Parameter]
) -> Callable[[Callable[..., int]], Command]:
    """Declare a command. Its function gets the call and its own options, and returns the status."""

    def declare(function: Callable[..., int]) -> Command:
        def callback(**given: Any) -> int:
            call = Call(given, click.get_current_context().obj)
            return function(call, **given)

        # A script may pass the common options to every command, even where they mean nothing.
        own = {parameter.name for parameter in parameters}
        idle = [copy(common) for common in (STANDARD, *READING) if common.name not in own]
        for common in idle:
            common.hidden = True
        every = [*parameters, *idle, *[_SUMMARY] * (FILES in parameters), *_GENERAL]
        return Command(name, callback=callback, params=every, about=about, examples=examples)

    return declare


FILES = click.Argument(["files"], nargs=-1, required=True, metavar="FILE...")
STANDARD = choice(
    "--standard",
    STANDARDS,
    "The standard to follow. Default: gost-2023.",
    "Стандарт для заголовков. По умолчанию gost-2023.",
)
ENCODING = option(
    "--encoding",
    "The input's character set, such as cp1251. Default: told from the content.",
    "Кодировка входного файла, например cp1251. По умолчанию определяется по содержимому.",
    metavar="NAME",
)
READING = (
    choice(
        "--from from_format",
        INPUT_FORMATS,
        "The input's format. Default: told from the content.",
        "Формат входного файла. По умолчанию определяется по содержимому.",
    ),
    ENCODING,
    option(
        "-j --jobs",
        "How many processes to use. Default: one a core, up to 8.",
        "Число процессов. По умолчанию по одному на ядро, не больше 8.",
        type=click.IntRange(1, 61),
        metavar="N",
    ),
)
OUTPUT = option(
    "-o --output",
    "Write to this file; its extension picks the format.",
    "Записать в этот файл; формат определяется расширением.",
    type=TYPED_PATH,
    metavar="FILE",
)
FORMAT = choice("--format", REPORT_FORMATS, "The report's format.", "Формат отчета.")
AUTHORITY = option(
    "--authority",
    "An authority file to check names against, in any format that is read.",
    "Авторитетный файл для сверки имен, в любом из поддерживаемых форматов.",
    type=PATH,
    metavar="FILE",
)
DECISIONS = option(
    "--decisions",
    "The library's decisions file: what was approved is made, and what was refused never is.",
    "Файл решений библиотеки: принятые исправления вносятся, отклоненные — нет.",
    type=PATH,
    metavar="FILE",
)
RULES = (
    STANDARD,
    option(
        "--select",
        "Run only these rules: codes, starts of codes or names, with commas between.",
        "Применять только эти правила: коды, начала кодов или названия через запятую.",
        multiple=True,
        metavar="RULES",
    ),
    option(
        "--ignore",
        "Leave these rules out.",
        "Не применять эти правила.",
        multiple=True,
        metavar="RULES",
    ),
    choice(
        "--dialect",
        DIALECTS,
        "Judge every record as this. Default: told by language and script.",
        "Обрабатывать все записи по правилам этого формата. По умолчанию определяется по языку и "
        "графике.",
    ),
    AUTHORITY,
    DECISIONS,
)
_SUMMARY = option(
    "--summary",
    "Write the run's figures, and each file's, to this file as JSON.",
    "Записать итоги работы, общие и по каждому файлу, в этот файл в формате JSON.",
    type=TYPED_PATH,
    metavar="FILE",
)
_GENERAL = (
    flag(
        "-q --quiet",
        "Print no notes, progress or totals; errors only.",
        "Не выводить примечания, ход работы и итоги, только ошибки.",
    ),
    choice(
        "--lang",
        ("ru", "en"),
        "The language of messages. Default: the system's.",
        "Язык сообщений. По умолчанию язык системы.",
    ),
    option(
        "--config",
        "Settings file. Default: ./rusmarc.toml.",
        "Файл настроек. По умолчанию ./rusmarc.toml.",
        type=PATH,
        metavar="FILE",
    ),
)
