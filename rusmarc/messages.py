"""Messages in both languages, and the errors that carry them."""

from typing import Literal, NamedTuple

Language = Literal["en", "ru"]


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
