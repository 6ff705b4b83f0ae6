"""The `rusmarc` command. It parses, calls and prints; cataloguing is done elsewhere."""

import atexit
import errno
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from rusmarc import __version__
from rusmarc.cli.console import Console, language_of
from rusmarc.cli.endings import interrupt_on_signals
from rusmarc.cli.help import Command, usage_message
from rusmarc.messages import Message, RusmarcError, system_reason

# On the way out Python would search all tables and caches for garbage, several times over.
atexit.register(gc.freeze)

COMMANDS = ("headings", "audit", "review", "fix", "convert", "parse", "names", "rules", "serve")

_ABOUT = Message(
    "GOST headings, audit and repair for the name fields (7XX) of RUSMARC catalogues.",
    "Заголовки по ГОСТ, проверка и исправление полей ответственности (7XX) в каталогах RUSMARC.",
)
_EXAMPLES = """
rusmarc headings export.iso
rusmarc audit export.iso -o report.html
rusmarc fix export.iso -o fixed.iso
rusmarc fix --help
"""
_INTERRUPTED = Message("Interrupted. No file was changed.", "Прервано. Файлы не изменены.")
_SYSTEM = Message("The system reports: {error}", "Системная ошибка: {error}")
_FAULT = Message(
    "A fault in rusmarc stopped the run: {error}. Please report it.",
    "Работа прервана из-за ошибки в rusmarc: {error}. Сообщите о ней разработчикам.",
)


class _Commands(Command, click.Group):
    """Imports a command only when it is called, which keeps the start quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: Command = import_module(f"{__name__}.{cmd_name}").command
        command.translate(ctx)
        return command


@click.group("rusmarc", cls=_Commands, about=_ABOUT, examples=_EXAMPLES)
@click.version_option(__version__, message="%(prog)s %(version)s")
@click.option("--lang", type=click.Choice(("ru", "en")), expose_value=False, hidden=True)
def _rusmarc() -> None:
    pass


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    gc.set_threshold(500_000)  # a command's imports make many objects, and no garbage
    console = Console(language_of(sys.argv[1:] if arguments is None else arguments))
    interrupt_on_signals()
    try:
        # On Windows click would expand every argument: `-o "a [1].mrc"` would write `a 1.mrc`.
        status = _rusmarc.main(
            arguments, "rusmarc", standalone_mode=False, windows_expand_args=False, obj=console
        )
        sys.stdout.flush()
    except click.UsageError as error:
        status = console.fail(usage_message(error))
    except RusmarcError as error:
        status = console.fail(error.message)
    except (click.Abort, KeyboardInterrupt):
        status = console.fail(_INTERRUPTED, 130)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        closed = error.errno in (errno.EPIPE, errno.EINVAL) and not error.filename
        status = 0 if closed else console.fail(_SYSTEM.fill(error=system_reason(error)))
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        status = console.fail(_FAULT.fill(error=repr(error)))
    sys.exit(status or 0)
