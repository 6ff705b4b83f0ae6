"""Changes a field where it lies in a well-formed record, and keeps the rest of its text."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from html import unescape
from urllib.parse import unquote

from rusmarc.records.formats.marked_up import leader_among
from rusmarc.records.formats.xml.reading import kind_of
from rusmarc.records.layout import Span

_MARKUP = re.compile(
    r"""(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<(/?)([^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*+>"""
)
_ATTRIBUTE = re.compile(r"""([^\s=<>]+)\s*=\s*(["'])(.*?)\2""", re.DOTALL)
_INDICATORS = re.compile(r"\s*<\?indicators .*?\?>")
_REMARK = re.compile(r"(?s)<!--.*?-->|<\?(?!character |indicators ).*?\?>")


@dataclass(eq=False)
class _Element:
    """An element, by its places in a text."""

    source: str
    name: str
    start: int
    inside: int  # where its opening tag ends
    closing: int = 0  # where its closing tag starts
    end: int = 0
    children: list["_Element"] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.source[self.start : self.end]

    @property
    def inner(self) -> str:
        return self.source[self.inside : self.closing]

    @property
    def attributes(self) -> dict[str, re.Match[str]]:
        return {
            found[1]: found for found in _ATTRIBUTE.finditer(self.text[: self.inside - self.start])
        }

    @property
    def label(self) -> tuple[str | None, str]:
        """Its kind, and its tag or code."""
        found = self.attributes
        key = next((found[n][3] for n in ("tag", "t", "code", "c", "id") if n in found), "")
        return kind_of(self.name), unescape(key).strip()

    @property
    def parts(self) -> list["_Element"]:
        """The children that are, or hold, parts of the record."""
        return [child for child in self.children if kind_of(child.name) or child.parts]

    @property
    def words(self) -> str:
        """What it says, however that is spelt."""
        if parts := self.parts:
            return "\n".join([part.words for part in parts])
        pieces = re.split(r"(?s)<!\[CDATA\[(.*?)\]\]>", self.inner)
        pieces[::2] = [unescape(re.sub(r"(?s)<!--.*?-->|<[^?][^>]*>", "", p)) for p in pieces[::2]]
        return "".join(pieces)

    @property
    def gaps(self) -> list[str]:
        """What stands before each of its parts, and after the last."""
        ends = [
            self.inside,
            *(n for part in self.parts for n in (part.start, part.end)),
            self.closing,
        ]
        return [self.source[a:b] for a, b in zip(ends[::2], ends[1::2], strict=True)]


def field_spans(text: str) -> list[Span]:
    found = list(_outermost(_tree(text)))
    fields = [element for element in found if kind_of(element.name) != "leader"]
    if len(fields) == len(found) and (at := leader_among([f.label[1] for f in fields])) is not None:
        del fields[at]
    return [(element.start, element.end) for element in fields]


def merged(old: str, new: str) -> str:
    """The old field saying what the new one does. Its own attributes and comments stay."""
    return _merged(_tree(old), _tree(new))


def _tree(text: str) -> _Element:
    open_ones = [_Element(text, "", 0, 0)]
    for tag in _MARKUP.finditer(text):
        if tag[1]:
            element = open_ones.pop()
            element.closing, element.end = tag.span()
        elif tag[2]:
            element = _Element(text, tag[2], tag.start(), tag.end(), tag.end(), tag.end())
            open_ones[-1].children.append(element)
            if not tag[0].endswith("/>"):
                open_ones.append(element)
    return open_ones[0].children[0]


def _outermost(parent: _Element) -> Iterator[_Element]:
    for child in parent.children:
        if kind_of(child.name) in ("leader", "field", "control"):
            yield child
        else:
            yield from _outermost(child)


def _merged(old: _Element, new: _Element) -> str:
    opening = _opening(old, new)
    if new.parts:
        inner = _merged_parts(old, new)
    elif not old.parts and old.words == new.words:
        inner = old.inner
    elif old.children and not old.parts:
        return old.text  # markup in the text would be lost, so the change is not made
    else:
        inner = new.inner + "".join(_REMARK.findall(old.inner))
    if old.inside < old.end:
        return opening + inner + old.source[old.closing : old.end]
    return f"{opening[:-2]}>{inner}</{old.name}>" if inner else opening


def _opening(old: _Element, new: _Element) -> str:
    """The old opening tag with the new one's values."""
    tag, had = old.source[old.start : old.inside], old.attributes
    added, changed = "", []
    for name, wanted in new.attributes.items():
        if name not in had:
            added += f" {wanted[0]}" if wanted[3].strip() else ""
        elif (unescape(had[name][3]) or " ") != unescape(wanted[3]):
            changed.append((had[name].span(3), wanted[3].replace("'", "&apos;")))
    for (start, end), value in sorted(changed, reverse=True):
        tag = tag[:start] + value + tag[end:]
    end = len(tag.removesuffix(">").removesuffix("/").rstrip())
    return tag[:end] + added + tag[end:]


def _merged_parts(old: _Element, new: _Element) -> str:
    free, parts = old.parts, new.parts
    partners: dict[_Element, _Element] = {}
    likenesses: tuple[Callable[[_Element], object], ...] = (
        lambda element: (element.label, element.words),
        lambda element: element.label,
        lambda element: (kind_of(element.name), element.words),
    )
    for likeness in likenesses:
        waiting: dict[object, list[_Element]] = {}
        for element in free:
            waiting.setdefault(likeness(element), []).append(element)
        for part in parts:
            if part not in partners and (alike := waiting.get(likeness(part))):
                partners[part] = alike.pop(0)
        free = [element for group in waiting.values() for element in group]
    *gaps, last = (_INDICATORS.sub("", gap) for gap in old.gaps)
    indent = gaps[-1][len(gaps[-1].rstrip()) :] if gaps else new.gaps[0]
    pieces = _INDICATORS.findall("".join(new.gaps))
    # Text before the first subfield is read as the end of the indicators.
    if gaps and (loose := gaps[0].partition("<")[0].strip()):
        if pieces and unquote(pieces[0].split('"')[1])[2:] == unescape(loose):
            pieces = []
        else:
            gaps[0] = gaps[0].partition(loose)[2]
    for at, part in enumerate(parts):
        pieces.append(gaps[at] if at < len(gaps) else indent)
        pieces.append(_merged(partners[part], part) if part in partners else part.text)
    return "".join([*pieces, *(gap.rstrip() for gap in gaps[len(parts) :]), last])
