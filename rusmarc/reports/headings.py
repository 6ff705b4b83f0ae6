"""Headings, cards and parsed headings: their columns and their lines of text."""

from rusmarc.messages import Message
from rusmarc.reports.layout import WHERE, Layout, Row
from rusmarc.reports.text import shown, tag_text

_ADDED_ENTRY = Message("Added entry:", "Дополнительная точка доступа:")
_ADDED_ENTRIES = Message("Added entries:", "Дополнительные точки доступа:")


def _heading(row: Row, layout: Layout) -> str:
    file, record, _, tag, host, _, _, heading, *_ = row
    where = f"{shown(file)}:{record}" if len(layout.files) > 1 else record
    return f"{where}\t{tag_text(tag, host)}\t{shown(heading)}"


def _card(row: Row, layout: Layout) -> str:
    file, record, record_id, _, _, heading, title, added = row
    where = f"{file}:{record}" if len(layout.files) > 1 else str(record)
    label = (_ADDED_ENTRIES if len(added) > 1 else _ADDED_ENTRY).say(layout.language)
    body = [title, *([label, *added] if added else [])]
    lines = [
        f"[{where}] {record_id or ''}".rstrip(),
        heading,
        *(f"    {text}" for text in body if text),
    ]
    return "".join(shown(line) + "\n" for line in lines if line)


def _parsed(row: Row, layout: Layout) -> str:
    text, field, *_ = row
    return shown(field or f"? {text}")


HEADINGS = Layout(
    "headings", (*WHERE, "kind", "level", "heading", "roles", "authority_id", "stored"), _heading
)
CARDS = Layout("cards", (*WHERE, "heading", "title", "added"), _card)
PARSED = Layout("parse", ("text", "field", "heading", "reason"), _parsed)
