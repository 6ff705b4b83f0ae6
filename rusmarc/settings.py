"""A library's own choices, for the command and the library alike, and the file that holds them."""

import difflib
import os
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cache
from pathlib import Path
from typing import Any, Self, TypeVar, get_args

from rusmarc.access_points.definitions import DIALECTS, Dialect
from rusmarc.access_points.style import (
    DEFAULT_STANDARD,
    Names,
    Qualifiers,
    Style,
    check_choice,
    make_style,
)
from rusmarc.messages import ConfigError, Language, Message, system_reason
from rusmarc.records.charsets.text_files import decode_text

DEFAULT_PATH = Path("rusmarc.toml")
_LARGEST_FILE = 2**20
Value = TypeVar("Value")

_LIST = Message('a list such as ["FMT", "capitals"]', 'списком, например ["FMT", "capitals"]')
_TABLE = Message("a table of strings, [{key}]", "таблицей строк, [{key}]")
_FILE_NAME = Message(
    'a file name such as "decisions.jsonl"', 'именем файла, например "decisions.jsonl"'
)
_IN_FILE = Message("{file}: {what}", "{file}: {what}")
_UNREADABLE = Message("cannot be read: {error}", "не удалось прочитать: {error}")
_TOO_LARGE = Message(
    "it is larger than 1 MB, which is the limit for settings.",
    "файл настроек не должен быть больше 1 МБ.",
)
_NOT_TOML = Message(
    "this is not valid TOML: {error}",
    "нарушен синтаксис TOML; проверьте кавычки и скобки ({error})",
)
_UNKNOWN_KEY = Message(
    "“{key}” is not a setting. Did you mean: {keys}?",
    "неизвестная настройка «{key}». Возможно, имелось в виду: {keys}.",
)
_WRONG_KIND = Message("“{key}” must be {kind}.", "значение «{key}» должно быть {kind}.")
_NOT_SETTINGS = Message(
    "settings must be a rusmarc.Settings, such as Settings.load(“rusmarc.toml”) gives.",
    'В settings нужен объект rusmarc.Settings, например из Settings.load("rusmarc.toml").',
)


class _Table(Mapping[str, Value]):
    """A mapping that cannot be changed, so that settings can be hashed and sent to workers."""

    def __init__(self, pairs: Mapping[str, Value] | None = None) -> None:
        self._pairs = dict(pairs or {})

    def __getitem__(self, key: str) -> Value:
        return self._pairs[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._pairs)

    def __len__(self) -> int:
        return len(self._pairs)

    def __hash__(self) -> int:
        return hash(frozenset(self._pairs.items()))

    def __repr__(self) -> str:
        return repr(self._pairs)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The standard, the house style, the rules and a library's own words.

    The attributes are the keys of `rusmarc.toml`. A value that means nothing raises ConfigError;
    the names of rules are checked when rules are first run.
    """

    standard: str = DEFAULT_STANDARD
    names: Names = "full"
    qualifiers: Qualifiers = "all"
    dialect: Dialect | None = None  # told from each record unless it is given
    lang: Language | None = None  # else English for the library, the system's for the command
    select: Sequence[str] = ()
    ignore: Sequence[str] = ()
    severity: Mapping[str, str] = field(default_factory=_Table)
    style: Mapping[str, str | bool] = field(default_factory=_Table)
    abbreviations: Mapping[str, str] = field(default_factory=_Table)
    roles: Mapping[str, str] = field(default_factory=_Table)
    decisions: str | os.PathLike[str] | None = None  # the decisions file
    # The file that was loaded, which no run may overwrite.
    _file: Path | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        for key, choices in (("dialect", DIALECTS), ("lang", get_args(Language))):
            if getattr(self, key) is not None:
                check_choice(key, getattr(self, key), choices)
        for key in ("select", "ignore"):
            object.__setattr__(self, key, _list(key, getattr(self, key)))
        for key in ("severity", "style", "abbreviations", "roles"):
            object.__setattr__(self, key, _table(key, getattr(self, key)))
        for key in ("standard", "names", "qualifiers"):
            object.__setattr__(self, key, str(getattr(self, key)))
        if self.decisions is not None:
            if not isinstance(self.decisions, str | os.PathLike) or not os.fspath(self.decisions):
                raise ConfigError(_WRONG_KIND.fill(key="decisions", kind=_FILE_NAME))
            object.__setattr__(self, "decisions", Path(self.decisions))
        self.heading_style()  # checks the rest

    @classmethod
    def load(cls, path: str | os.PathLike[str] | None = None) -> Self:
        """The settings in a file. With no path: those of `./rusmarc.toml`, if there is one."""
        if path is None and not DEFAULT_PATH.is_file():
            return cls()
        file = Path(DEFAULT_PATH if path is None else path)
        try:
            stored = _known(tomllib.loads(_text_of(file)))
            if stored.get("decisions") and isinstance(stored["decisions"], str):
                stored["decisions"] = file.parent / stored["decisions"]  # wherever the run starts
            return cls(**stored, _file=file)
        except OSError as error:
            what = _UNREADABLE.fill(error=system_reason(error))
        except (tomllib.TOMLDecodeError, UnicodeError, RecursionError) as error:
            what = _NOT_TOML.fill(error=error)
        except ConfigError as error:
            what = error.message
        raise ConfigError(_IN_FILE.fill(file=file, what=what))

    def heading_style(
        self,
        *,
        standard: str | None = None,
        names: Names | None = None,
        qualifiers: Qualifiers | None = None,
        as_is: bool | None = None,
    ) -> Style:
        """For the package's own use: how headings print. A keyword outranks the setting."""
        return make_style(
            standard or self.standard,
            names or self.names,
            qualifiers or self.qualifiers,
            bool(as_is),
            tuple(self.style.items()),
            tuple(self.abbreviations.items()),
            tuple(self.roles.items()),
        )


def overridden(settings: Settings | None, **keywords: Any) -> Settings:
    """The settings, or the default ones, under each keyword that is not None."""
    if settings is not None and not isinstance(settings, Settings):
        raise ConfigError(_NOT_SETTINGS)
    given = {key: value for key, value in keywords.items() if value is not None}
    settings = settings or _defaults()
    return replace(settings, **given) if given else settings


def file_of(settings: Settings) -> Path | None:
    return settings._file


def configured_language() -> str | None:
    """`lang` of `./rusmarc.toml`, even if the rest of that file is faulty."""
    with suppress(OSError, UnicodeError, ConfigError):
        if found := re.search(r"(?m)^lang *= *[\"'](ru|en)", _text_of(DEFAULT_PATH)):
            return found[1]
    return None


@cache
def _defaults() -> Settings:
    return Settings()


def _text_of(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_LARGEST_FILE + 1)
    if len(data) > _LARGEST_FILE:
        raise ConfigError(_TOO_LARGE)
    return decode_text(data)


def _known(stored: dict[str, Any]) -> dict[str, Any]:
    keys = [each.name for each in fields(Settings) if not each.name.startswith("_")]
    for key in stored:
        if key not in keys:
            close = difflib.get_close_matches(key, keys) or keys
            raise ConfigError(_UNKNOWN_KEY.fill(key=key, keys=", ".join(close)))
        if key in ("select", "ignore") and not isinstance(stored[key], list):
            raise ConfigError(_WRONG_KIND.fill(key=key, kind=_LIST))
    return stored


def _list(key: str, value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        return (value,)
    words = tuple(value) if isinstance(value, Iterable) else (value,)
    if not all(isinstance(word, str) for word in words):
        raise ConfigError(_WRONG_KIND.fill(key=key, kind=_LIST))
    return words


def _table(key: str, value: object) -> Mapping[str, Any]:
    kinds = (str, bool) if key == "style" else str
    if not isinstance(value, Mapping) or not all(
        isinstance(name, str) and isinstance(text, kinds) for name, text in value.items()
    ):
        raise ConfigError(_WRONG_KIND.fill(key=key, kind=_TABLE.fill(key=key)))
    return _Table(value)
