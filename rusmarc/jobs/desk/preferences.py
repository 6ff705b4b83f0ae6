"""The settings that she chooses on the page. They are kept as a settings file of the command."""

import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from rusmarc.messages import ConfigError, Message
from rusmarc.records.charsets.text_files import decode_text
from rusmarc.records.safe_files import safe_output
from rusmarc.settings import Settings

KEYS = ("lang", "standard", "abbreviations")
_NOT_HERE = Message(
    "Only these settings can be changed here: {keys}.",
    "Здесь можно изменить только эти настройки: {keys}.",
)


def with_preferences(settings: Settings, path: Path, *, but: set[str]) -> Settings:
    """The settings under those that she saved, `but` for the keys that a flag has set."""
    stored = _stored(path)
    return replace(settings, **{key: stored[key] for key in KEYS if key in stored.keys() - but})


def save_preferences(settings: Settings, path: Path, chosen: Mapping[str, Any]) -> Settings:
    """The settings as she has changed them. A bad value raises ConfigError, and is not kept."""
    if chosen.keys() - set(KEYS) or None in chosen.values():
        raise ConfigError(_NOT_HERE.fill(keys=", ".join(KEYS)))
    changed = replace(settings, **chosen)
    text = tomli_w.dumps(_stored(path) | dict(chosen))
    path.parent.mkdir(parents=True, exist_ok=True)
    with safe_output(path) as file:
        file.write(text.encode())
    return changed


def _stored(path: Path) -> dict[str, Any]:
    if not path.is_file():
        return {}
    Settings.load(path)  # names what is wrong with it
    return tomllib.loads(decode_text(path.read_bytes()))
