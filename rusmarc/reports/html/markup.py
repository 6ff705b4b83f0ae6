"""What all pages share: the frame, the styles, and text that stays text."""

import base64
import hashlib
import html
from pathlib import Path, PurePath

from rusmarc import __version__
from rusmarc.messages import Language, Message
from rusmarc.reports.layout import Layout
from rusmarc.reports.text import shown

MOST_ROWS = 100_000  # that a page lists

_ASSETS = Path(__file__).with_name("assets")
_MOST_FILES_NAMED = 5
_MORE_FILES = Message("{files} and {count} more", "{files} и еще {count}")


def asset(*names: str) -> str:
    return "".join((_ASSETS / name).read_text(encoding="utf-8") for name in names)


def escaped(value: str) -> str:
    return html.escape(shown(value))


def number(value: int, language: Language) -> str:
    return f"{value:,}".replace(",", "\u00a0") if language == "ru" else f"{value:,}"


def page_head(layout: Layout, title: Message, styles: tuple[str, ...], script: str = "") -> str:
    """All before the page's own matter. Only this script may run, and nothing may be fetched."""
    files = ", ".join(PurePath(name).name for name in layout.files[:_MOST_FILES_NAMED])
    if (more := len(layout.files) - _MOST_FILES_NAMED) > 0:
        files = _MORE_FILES.fill(files=files, count=more).say(layout.language)
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
    name = title.say(layout.language)
    about = " · ".join(filter(None, (files, layout.standard, f"rusmarc {__version__}")))
    return (
        f'<!DOCTYPE html>\n<html lang="{layout.language}">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escaped(f'{name}: {files}' if files else name)}</title>\n"
        f"<style>\n{asset('page.css', *styles)}</style>\n</head>\n<body>\n"
        f"<header><h1>{name}</h1><p>{escaped(about)}</p></header>\n<main>\n"
    )


def page_tail(script: str = "") -> str:
    return "</main>\n" + (f"<script>{script}</script>\n" if script else "") + "</body>\n</html>\n"
