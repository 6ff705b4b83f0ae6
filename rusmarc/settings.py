"""Reads `rusmarc.toml`."""

import codecs
import difflib
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

from rusmarc.access_points.definitions import DIALECTS
from rusmarc.access_points.style import STANDARDS, Names, Qualifiers, check_choice, make_style
from rusmarc.messages import ConfigError, Language, Message, system_reason

DEFAULT_PATH = Path("rusmarc.toml")

_CHOICES = {
    "standard": STANDARDS,
    "names": get_args(Names),
    "qualifiers": get_args(Qualifiers),
    "dialect": DIALECTS,
    "lang": get_args(Language),
}
_LIST = Message('a list such as ["FMT", "capitals"]', 'списком, например ["FMT", "capitals"]')
_TABLE = Message("a table of strings, [{key}]", "таблицей строк, [{key}]")
_LISTS = ("select", "ignore")
_TABLES = ("style", "severity", "abbreviations")
_KEYS = (*_CHOICES, *_LISTS, *_TABLES)

_IN_FILE = Message("{file}: {what}", "{file}: {what}")
_UNREADABLE = Message("cannot be read: {error}", "не удается прочитать: {error}")
_NOT_TOML = Message(
    "this is not valid TOML: {error}",
    "нарушен синтаксис TOML; проверьте кавычки и скобки ({error})",
)
_UNKNOWN_KEY = Message(
    "“{key}” is not a setting. Did you mean: {keys}?",
    "нет настройки «{key}». Может быть, нужна одна из этих: {keys}?",
)
_WRONG_KIND = Message("“{key}” must be {kind}.", "значение «{key}» должно быть {kind}.")


def load_config(path: Path | None) -> dict[str, Any]:
    """The settings of the given file, or of `./rusmarc.toml` if there is one."""
    if path is None and not DEFAULT_PATH.is_file():
        return {}
    path = path or DEFAULT_PATH
    try:
        config = tomllib.loads(_text(path.read_bytes()))
        _check(config)
    except OSError as error:
        what = _UNREADABLE.fill(error=system_reason(error))
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        what = _NOT_TOML.fill(error=error)
    except ConfigError as error:
        what = error.message
    else:
        return config
    raise ConfigError(_IN_FILE.fill(file=path, what=what))


def configured_language() -> str | None:
    """`lang` of `./rusmarc.toml`, even if the rest of that file is faulty."""
    with suppress(OSError, UnicodeError):
        if found := re.search(r"(?m)^lang *= *[\"'](ru|en)", _text(DEFAULT_PATH.read_bytes())):
            return found[1]
    return None


def _text(data: bytes) -> str:
    """Notepad saves in any of these."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeError:
        return data.decode("cp1251")


def _check(config: dict[str, Any]) -> None:
    for key, value in config.items():
        if key in _CHOICES:
            check_choice(key, value, _CHOICES[key])
        elif key in _LISTS:
            if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
                raise ConfigError(_WRONG_KIND.fill(key=key, kind=_LIST))
        elif key in _TABLES:
            kinds = (str, bool) if key == "style" else str
            if not isinstance(value, dict) or not all(isinstance(v, kinds) for v in value.values()):
                raise ConfigError(_WRONG_KIND.fill(key=key, kind=_TABLE.fill(key=key)))
        else:
            keys = difflib.get_close_matches(key, _KEYS) or _KEYS
            raise ConfigError(_UNKNOWN_KEY.fill(key=key, keys=", ".join(keys)))
    make_style(marks=tuple(config.get("style", {}).items()))
