"""Loads the authority file of a job."""

from collections import Counter
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, cast

from rusmarc.access_points.definitions import NAME_TAGS
from rusmarc.access_points.extraction import heading_fields
from rusmarc.jobs.run import PathName, Run, path_of
from rusmarc.messages import ConfigError, Message
from rusmarc.names.authority_numbers import Numbering, numbers_of
from rusmarc.records.field import DataField
from rusmarc.records.record import Record

if TYPE_CHECKING:
    from rusmarc.names.authorities import Authorities

AuthoritySource: TypeAlias = "Authorities | PathName | None"

_MOST_ERRORS_SHOWN = 20
_LINKS = Message(
    "Numbers in $3 checked against the authority file: {checked}. Of another file, and so not "
    "checked: {other}.",
    "Сверено с авторитетным файлом номеров в $3: {checked}. Относятся к другому файлу и не "
    "сверялись: {other}.",
)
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
    """The authority file, if one is given. The run then says how many `$3` it could check."""
    if source is None:
        return None
    # It would slow the start of other runs.
    from rusmarc.names.authorities import Authorities

    authorities = cast(Authorities, source)
    if path := path_of(source):
        errors: list[Message] = []
        run.protect(path)
        authorities = Authorities(path, on_error=lambda error: errors.append(error.message))
        run.note_errors(*errors[:_MOST_ERRORS_SHOWN])
        if errors:
            run.note_errors(_UNREAD.fill(file=path, count=len(errors)))
    if isinstance(authorities, Authorities):
        run.count = partial(_count_links, authorities.store.numbering)
        run.closing.append(lambda n: _LINKS.fill(checked=n["links"], other=n["other_links"]))
    return authorities


def _count_links(numbering: Numbering, record: Record, counts: Counter[str]) -> None:
    if record.is_authority:
        return
    for tag, content, _ in heading_fields(record, embedded=True, subjects=False)[1]:
        if tag in NAME_TAGS:
            for number in numbers_of(DataField.from_content(tag, content)):
                counts["links" if number in numbering else "other_links"] += 1
