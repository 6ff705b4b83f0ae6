"""Help and usage errors in both languages."""

import re
from typing import Any

import click

from rusmarc.cli.console import Console
from rusmarc.messages import Message

_EXAMPLES = Message("Examples:", "Примеры:")
_HINT = Message("{what}\nTry '{command} --help'.", "{what}\nСправка: {command} --help")
_CLICK_IN_RUSSIAN = {
    "Usage:": "Использование:",
    "[OPTIONS]": "[ПАРАМЕТРЫ]",
    "COMMAND [ARGS]": "КОМАНДА [АРГУМЕНТЫ]",
    "Options:": "Параметры:",
    "Commands:": "Команды:",
    "Show this message and exit.": "Показать эту справку.",
    "Show the version and exit.": "Показать номер версии.",
}


class Option(click.Option):
    def __init__(self, *declarations: Any, about: Message, **settings: Any) -> None:
        super().__init__(*declarations, **settings)
        self.about = about


class Command(click.Command):
    def __init__(self, *arguments: Any, about: Message, examples: str, **settings: Any) -> None:
        settings["context_settings"] = {"help_option_names": ["-h", "--help"]}
        super().__init__(*arguments, **settings)
        self.about, self.examples = about, examples

    def translate(self, ctx: click.Context) -> None:
        language = _console(ctx).language
        self.help = self.about.say(language)
        self.short_help = self.help.partition("\n")[0]
        examples = "\n  ".join(self.examples.strip().splitlines())
        self.epilog = f"\b\n{_EXAMPLES.say(language)}\n  {examples}"
        for parameter in self.params:
            if isinstance(parameter, Option):
                parameter.help = parameter.about.say(language)

    def get_help(self, ctx: click.Context) -> str:
        self.translate(ctx)
        text = super().get_help(ctx)
        if _console(ctx).language == "ru":
            for english, russian in _CLICK_IN_RUSSIAN.items():
                text = text.replace(english, russian)
        return text


def usage_message(error: click.UsageError) -> Message:
    english = error.format_message()
    if isinstance(error, click.exceptions.NoArgsIsHelpError):
        return Message(english, english)
    russian = f"Ошибка в команде: {english}"
    if unknown := re.match("No such command '(.*?)'", english):
        russian = f"Неизвестная команда: {unknown[1]}."
    elif isinstance(error, click.BadOptionUsage):
        russian = f"Значение параметра {error.option_name} пропущено или не требуется."
    elif extra := re.match(r"Got unexpected extra arguments? \((.*)\)", english):
        russian = f"Лишние аргументы: {extra[1]}."
    elif isinstance(error, click.NoSuchOption):
        russian = f"Неизвестный параметр: {error.option_name}."
        if error.possibilities:
            russian += f" Возможно, имелось в виду: {', '.join(error.possibilities)}."
    elif isinstance(error, click.MissingParameter):
        russian = "Не указан входной файл."
    elif isinstance(error, click.BadParameter) and error.param:
        russian = f"Неверное значение параметра {error.param.opts[-1]}."
        if isinstance(error.param.type, click.Choice):
            russian += f" Возможные значения: {', '.join(error.param.type.choices)}."
        elif isinstance(error.param.type, click.IntRange):
            russian += f" Нужно целое число от {error.param.type.min} до {error.param.type.max}."
    command = error.ctx.command_path if error.ctx else "rusmarc"
    return _HINT.fill(what=Message(english, russian), command=command)


def _console(ctx: click.Context) -> Console:
    console: Console = ctx.find_root().obj
    return console
