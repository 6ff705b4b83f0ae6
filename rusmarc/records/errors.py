"""Errors about one record. The run goes on after them."""

from typing import Any, Self

import pymarc

from rusmarc.messages import Message, RusmarcError

_FILE = Message("{file}", "{file}")
_POSITION = Message("record {position}", "запись {position}")
_OFFSET = Message("byte {offset}", "байт {offset}")
_ID = Message("id {id}", "идентификатор {id}")


class RecordError(RusmarcError):
    """A record that cannot be read or written.

    `position` counts records from 1, `offset` bytes from 0; `data` is the record as it came.
    """

    def __init__(
        self,
        cause: Message,
        file: str | None = None,
        position: int | None = None,
        offset: int | None = None,
        id: str | None = None,
        data: bytes = b"",
    ) -> None:
        known = {_FILE: file, _POSITION: position, _OFFSET: offset, _ID: id}
        parts = [
            part.fill(file=file, position=position, offset=offset, id=id)
            for part, value in known.items()
            if value is not None
        ]
        en, ru = (", ".join(part[side] for part in parts) for side in (0, 1))
        super().__init__(Message(f"{en}: {cause.en}", f"{ru}: {cause.ru}") if parts else cause)
        self.cause = cause
        self.file = file
        self.position = position
        self.offset = offset
        self.id = id
        self.data = data

    def detached(self) -> Self:
        """The error, to be kept as a value. Its traceback would keep a whole block in memory."""
        self.__traceback__ = self.__context__ = self.__cause__ = None
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = (self.cause, self.file, self.position, self.offset, self.id, self.data)
        return type(self), arguments, self.__dict__


class Marc21Error(RecordError):
    """A sound record, but in MARC 21, whose 7XX fields mean other things."""

    record: pymarc.Record


class UnwritableError(RecordError):
    """A record that the target format or code page cannot hold without loss."""
