"""ИРБИС's roles. Each is a code, a blank and words, and it is the words that ИРБИС prints."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from rusmarc.tables import table

RoleWords = tuple[tuple[str, str], ...]  # a file's usual words for each code

CODES = "456"  # the subfields that hold roles
_OTHER = "570"  # its words are the role itself, so another field's are no guide
_NO_CODE = "    "
_CODED = re.compile(r"\s*(\d{3})(?!\d)\s*(.*)", re.DOTALL)
_IN_BYTES = re.compile(rb"[\^\x1f][456](\d{3}|   ) ([^^\x00-\x1f]{2,200})")
_BETWEEN_ROLES = re.compile(r"\s*[,;]\s*| и |(?<=\.)-")
_LONGEST_ROLE = 256


def parted(role: str) -> tuple[str, str]:
    """The code and the words. Either may be empty."""
    match = _CODED.fullmatch(role)
    return (match[1], match[2].strip()) if match else ("", role.strip())


def shown(role: str) -> str:
    """What `$4` holds for this role: its code, or else its words."""
    code, words = parted(role)
    return code or words


def stored(wanted: Sequence[str], old: Sequence[str], usual: RoleWords) -> list[str]:
    """The roles that are shown as `wanted`. Those that the field had keep their words."""
    free = list(old)
    roles: list[str | None] = []
    for value in wanted:
        roles.append(same := next((role for role in free if shown(role) == value), None))
        if same is not None:
            free.remove(same)
    new = [value for value, role in zip(wanted, roles, strict=True) if role is None]
    # Words that had no code have been given one, or one for each role that they name.
    words = [shown(role) for role in free if role.strip() and not parted(role)[0]]
    if len(words) < len(new):
        words = [part for text in words for part in _BETWEEN_ROLES.split(text) if part]
    made = iter(
        _spelt(value, words[at] if len(words) == len(new) else "", usual)
        for at, value in enumerate(new)
    )
    return [next(made) if role is None else role for role in roles]


def _spelt(value: str, own_words: str, usual: RoleWords) -> str:
    code, words = parted(value)
    if not code:
        return _NO_CODE + words
    words = words or own_words or dict(usual).get(code) or table("irbis")["roles"].get(code)
    return f"{code} {words or table('relators').get(code, {}).get('ru', '')}".rstrip()


def counted(chunks: Iterable[bytes]) -> Counter[tuple[bytes, bytes]]:
    """How often each code stands with each wording in a file's bytes."""
    counts: Counter[tuple[bytes, bytes]] = Counter()
    rest = b""
    for chunk in chunks:
        data = rest + chunk
        cut = max(data.rfind(b"^"), data.rfind(b"\x1f"))
        cut = cut if cut >= max(len(data) - _LONGEST_ROLE, 0) else len(data)
        counts.update(_IN_BYTES.findall(data, 0, cut))
        rest = data[cut:]
    counts.update(_IN_BYTES.findall(rest))
    return counts


def usual_words(counts: Counter[tuple[bytes, bytes]], encoding: str) -> RoleWords:
    """The commonest words for each code."""
    roles: Counter[tuple[str, str]] = Counter()
    for (digits, words), count in counts.items():
        text = words.decode(encoding, "replace").strip()
        if "\ufffd" not in text and any(map(str.isalpha, text)):
            roles[digits.decode().strip(), text] += count
    # Words with no code count for the one that a fix will give them, so that a second run
    # chooses as the first did.
    known = [*sorted(roles, key=roles.__getitem__), *table("irbis")["roles"].items()]
    codes = {text.casefold(): code for code, text in known if code}
    totals: Counter[tuple[str, str]] = Counter()
    for (code, text), count in roles.items():
        totals[code or codes.get(text.casefold(), ""), text] += count
    best = dict(sorted(totals, key=lambda role: (totals[role], -len(role[1]), role)))
    return tuple(sorted((code, text) for code, text in best.items() if code not in ("", _OTHER)))
