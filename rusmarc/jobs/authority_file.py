"""Loads the authority file of a job."""

from typing import TYPE_CHECKING, TypeAlias, cast

from rusmarc.jobs.run import PathName, Run, path_of
from rusmarc.messages import ConfigError, Message
from rusmarc.records.errors import RecordError

if TYPE_CHECKING:
    from rusmarc.names.authorities import Authorities

AuthoritySource: TypeAlias = "Authorities | PathName | None"

_MOST_ERRORS_SHOWN = 20
_UNREAD = Message(
    "{file}: authority records that could not be read: {count}. Links to them count as unknown.",
    "{file}: не удалось прочитать авторитетных записей: {count}. Ссылки на них считаются "
    "неизвестными.",
)
_NOT_AUTHORITIES = Message(
    "authorities must be a rusmarc.Authorities(…), loaded once for all records.",
    "В authorities нужен объект rusmarc.Authorities(…), загруженный один раз для всех записей.",
)


def check_authorities(authorities: object) -> None:
    if authorities is not None and not hasattr(authorities, "look_up"):
        raise ConfigError(_NOT_AUTHORITIES)


def load_authorities(run: Run, source: AuthoritySource) -> "Authorities | None":
    path = path_of(source)
    if not path:
        return cast("Authorities | None", source)
    from rusmarc.names.authorities import Authorities  # it would slow the start of other runs

    errors: list[Message] = []

    def keep(error: RecordError) -> None:
        errors.append(error.message)

    run.protect(path)
    authorities = Authorities(path, on_error=keep)
    run.notes += errors[:_MOST_ERRORS_SHOWN]
    if errors:
        run.notes.append(_UNREAD.fill(file=path, count=len(errors)))
    return authorities
