"""Messages in both languages, and the errors that carry them."""

import errno
from typing import Literal, NamedTuple

Language = Literal["en", "ru"]
_IN_RUSSIAN = {
    errno.ENOENT: "нет такого файла или папки",
    errno.ENOTDIR: "нет такой папки",
    errno.EISDIR: "это папка",
    errno.EACCES: "нет доступа",
    errno.EPERM: "нет доступа",
    errno.EROFS: "диск защищен от записи",
    errno.ENOSPC: "на диске нет места",
    errno.EINVAL: "недопустимое имя файла",
    errno.ENAMETOOLONG: "слишком длинное имя файла",
    errno.EEXIST: "такой файл уже есть",
    errno.EBUSY: "файл занят другой программой",
    errno.EFBIG: "файл слишком велик для этого диска",
    errno.EIO: "ошибка чтения или записи на диске",
    errno.EMFILE: "открыто слишком много файлов",
    errno.EPIPE: "принимающая программа закрылась",
    errno.EADDRINUSE: "порт занят другой программой",
}


class Message(NamedTuple):
    """One thing to say, in English and in Russian."""

    en: str
    ru: str

    def say(self, language: Language) -> str:
        return self.ru if language == "ru" else self.en

    def fill(self, **values: object) -> "Message":
        """Fill in the `{names}`. A value that is a message is put in its own language."""
        en = {key: v.en if isinstance(v, Message) else v for key, v in values.items()}
        ru = {key: v.ru if isinstance(v, Message) else v for key, v in values.items()}
        return Message(self.en.format_map(en), self.ru.format_map(ru))


def system_reason(error: Exception) -> Message:
    """Why the system refused. Its own words are English, whatever the user's language."""
    said = str(getattr(error, "strerror", None) or error)
    number = getattr(error, "errno", None)
    return Message(said, _IN_RUSSIAN.get(number, f"системная ошибка {number}") if number else said)


class RusmarcError(Exception):
    """Base of this library's errors. `str()` is English; `.message.ru` is Russian."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    def __str__(self) -> str:
        return self.message.en


class FileError(RusmarcError):
    """Nothing can be done with a file: it is missing, empty or of a foreign format."""


class ConfigError(RusmarcError, ValueError):
    """An option or a setting has a value that means nothing."""
