"""The `--authority` option, shared by `audit`, `fix` and `names`."""

from typing import TYPE_CHECKING

from rusmarc.cli import options
from rusmarc.cli.run import Run
from rusmarc.messages import Message
from rusmarc.records.errors import RecordError

if TYPE_CHECKING:
    from rusmarc.names.authorities import Authorities

_MOST_ERRORS_SHOWN = 20

AUTHORITY = options.option(
    "--authority",
    "An authority file to check names against, in any format that is read.",
    "Авторитетный файл для сверки имен, в любом из поддерживаемых форматов.",
    type=options.PATH,
    metavar="FILE",
)
_UNREAD = Message(
    "{file}: authority records that could not be read: {count}. Links to them count as unknown.",
    "{file}: не удалось прочитать авторитетных записей: {count}. Ссылки на них считаются "
    "неизвестными.",
)


def load_authorities(run: Run) -> "Authorities | None":
    if not run["authority"]:
        return None
    from rusmarc.names.authorities import Authorities

    errors: list[Message] = []

    def keep(error: RecordError) -> None:
        errors.append(error.message)

    authorities = Authorities(run["authority"], on_error=keep)
    for message in errors[:_MOST_ERRORS_SHOWN]:
        run.console.note(message)
    if errors:
        run.console.note(_UNREAD.fill(file=run["authority"], count=len(errors)))
    return authorities
