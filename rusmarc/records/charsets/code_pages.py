"""Character sets: their names, their codes in 100$a, and UNIMARC's own sets as Python codecs."""

import codecs
import re
import unicodedata
from functools import cache

from rusmarc.messages import ConfigError, Message
from rusmarc.records.errors import UnwritableError
from rusmarc.tables import table

_SHIFTS = {b"\x0f": 0, b"\x0e": 1, b"\x1bn": 2, b"\x1bo": 3}  # which set the low bytes mean
_HIGH_SHIFTS = {b"\x1b~": 1, b"\x1b}": 2, b"\x1b|": 3}
_SINGLE_SHIFTS = {b"\x1bN": 2, b"\x8e": 2, b"\x1bO": 3, b"\x8f": 3}
_TOKEN = re.compile(rb"(?s)\x1b[(-+][@-~]|\x1b[no~}|NO]|\x1f[ -~]|.")
_MARKS_FIRST = re.compile("([\u0300-\u036f]+)([^\x00-\x1f])")
_MARKS_LAST = re.compile("([^\x00-\x1f])([\u0300-\u036f]+)")
_DECLARATION = re.compile(rb"\x1fa\d{8}[^\x1e\x1f]{18}(0[12])(0[1-4]|  )(0[1-4]|  )(0[1-4]|  )")
_ESCAPE = re.compile(rb"\x1b[(-+no~}|NO]|\x0e[@-~]")
# Seven-bit Cyrillic read as Latin has its case upside down: pU[KIN.
_UPSIDE_DOWN = re.compile(rb"(?:\x1f.| )[`-~][@-_]{3}")
_RIGHT_WAY_UP = re.compile(rb"(?:\x1f.| )[A-Z][a-z]{3}")
_NAMED_SETS = {"iso5426": "01030000", "iso5427": "02040000"}

_UNKNOWN = Message(
    "“{name}” is not a character set that records can be in. Try utf-8, cp1251, cp866, koi8-r, "
    "iso5426 or iso5427.",
    "Кодировка «{name}» неизвестна или не подходит для записей. Попробуйте utf-8, cp1251, cp866, "
    "koi8-r, iso5426 или iso5427.",
)
_LACKS = Message(
    "field {tag} holds “{letter}” (U+{code:04X}), which {encoding} lacks",
    "в поле {tag} есть символ «{letter}» (U+{code:04X}), которого нет в кодировке {encoding}",
)


def encoding_name(name: str) -> str:
    """Python's own name for a character set that a user named."""
    try:
        found = codecs.lookup(re.sub(r"(?i)^win(?:dows)?-?|^dos-?", "cp", name)).name
        if found.startswith(("utf-16", "utf-32")) or b"0 1\x1e".decode(found) == "0 1\x1e":
            return found.removesuffix("-sig")
    except (LookupError, ValueError):
        pass
    raise ConfigError(_UNKNOWN.fill(name=name))


def encode(text: str, encoding: str, tag: str) -> bytes:
    """The text's bytes, with letters composed if the code page needs that. Never a `?`."""
    try:
        return text.encode(encoding)
    except UnicodeEncodeError:
        text = unicodedata.normalize("NFC", text)
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        letter = error.object[error.start]
        shown = letter if letter.isprintable() else " "
        cause = _LACKS.fill(tag=tag, letter=shown, code=ord(letter), encoding=encoding)
        raise UnwritableError(cause) from None


def fits(text: str, encoding: str | None) -> bool:
    """Whether the text can be stored in this encoding, UTF-8 by default, with nothing lost."""
    try:
        encode(text, encoding or "utf-8", "")
    except UnwritableError:
        return False
    return "\ufffd" not in text


def declared_encoding(data: bytes) -> str | None:
    """The codec for the ISO sets that a record declares, where its bytes bear that out."""
    shifted = (b"\x1b" in data or b"\x0e" in data) and _ESCAPE.search(data)
    if not shifted and b"y02" not in data:
        return None
    declared = _DECLARATION.search(data)
    sets = b"".join(declared.groups()).decode().replace(" ", "0") if declared else "01020403"
    if sets.startswith("02"):
        cyrillic = len(_UPSIDE_DOWN.findall(data)) > len(_RIGHT_WAY_UP.findall(data))
        sets = sets if cyrillic else "01" + sets[2:]
    if not shifted and not sets.startswith("02"):
        return None
    return next((name for name in _NAMED_SETS if _NAMED_SETS[name] == sets), f"unimarc{sets}")


@cache
def _characters(code: str) -> dict[int, str]:
    """One set of 94 characters, by the low seven bits."""
    rows: dict[str, str] = table("charsets")["sets"].get(code, {}).get("rows", {})
    return {
        int(start, 16) + step: character
        for start, row in rows.items()
        for step, character in enumerate(row)
        if character != " "
    }


class _IsoSets:
    """Up to four sets, G0 to G3, switched as ISO 2022 says. Each field starts afresh."""

    def __init__(self, name: str, codes: str) -> None:
        self.name = name
        self.sets = [_characters(codes[at : at + 2]) for at in range(0, 8, 2)]
        self.bytes: dict[str, bytes] = {}
        for number, prefix in ((3, b"\x1bO"), (2, b"\x1bN"), (1, b""), (0, b"")):
            for low, character in sorted(self.sets[number].items(), reverse=True):
                self.bytes[character] = prefix + bytes([low + 0x80 * (number == 1)])
        self.bytes |= {chr(n): bytes([n]) for n in (*range(0x21), 0x88, 0x89, 0x98, 0x9C)}

    def decode(self, data: bytes, errors: str = "strict") -> tuple[str, int]:
        data = bytes(data)
        sets, low, high, single = list(self.sets), 0, 1, 0
        finals = {about["final"]: code for code, about in table("charsets")["sets"].items()}
        text = []
        for found in _TOKEN.finditer(data):
            token, byte = found[0], found[0][0]
            if token in _SHIFTS:
                low = _SHIFTS[token]
            elif token in _HIGH_SHIFTS:
                high = _HIGH_SHIFTS[token]
            elif token in _SINGLE_SHIFTS:
                single = _SINGLE_SHIFTS[token]
            elif len(token) == 3:
                sets[token[1] - 0x28] = _characters(finals.get(chr(token[2]), ""))
            elif byte & 0x7F <= 0x20:
                text.append(token.decode("latin-1"))
            else:
                character = sets[single or (high if byte > 0x7F else low)].get(byte & 0x7F)
                if not character and errors == "strict":
                    raise UnicodeDecodeError(self.name, data, *found.span(), "not in the set")
                text.append(character or "\ufffd")
                single = 0
        # These sets put an accent before its letter.
        return unicodedata.normalize("NFC", _MARKS_FIRST.sub(r"\2\1", "".join(text))), len(data)

    def encode(self, text: str, errors: str = "strict") -> tuple[bytes, int]:
        parts = (c if c in self.bytes else unicodedata.normalize("NFD", c) for c in text)
        spelt = _MARKS_LAST.sub(r"\2\1", "".join(parts))
        data = []
        for at, character in enumerate(spelt):
            if at and spelt[at - 1] == "\x1f" and character.isascii():
                data.append(character.encode())
            elif character in self.bytes:
                data.append(self.bytes[character])
            else:
                raise UnicodeEncodeError(self.name, spelt, at, at + 1, "not in the set")
        return b"".join(data), len(text)


def _find_codec(name: str) -> codecs.CodecInfo | None:
    name = re.sub("[-_ ]", "", name)
    if name not in _NAMED_SETS and not re.fullmatch(r"unimarc\d{8}", name):
        return None
    sets = _IsoSets(name, _NAMED_SETS.get(name, name[-8:]))
    return codecs.CodecInfo(sets.encode, sets.decode, name=name)  # type: ignore[arg-type]


codecs.register(_find_codec)
