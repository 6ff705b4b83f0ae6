"""Characters that line text spells in braces, such as `{dollar}`, and its marks for a blank."""

import re
import unicodedata
from html.entities import name2codepoint

_NAMES = r"dollar|lcub|rcub|bsol|U\+[0-3][0-9A-F]{3}"
_ESCAPE = re.compile(rf"\{{({_NAMES})\}}")
_NAMED = {"dollar": "$", "lcub": "{", "rcub": "}", "bsol": "\\"}
_NAME_OF = {character: name for name, character in _NAMED.items()}
_UNSAFE = re.compile(rf"[\x00-\x1e$]|(?=\{{(?:{_NAMES})\}})\{{")
_UNSAFE_IN_MRK = re.compile(r"[\x00-\x1e${}\\]")
_INDICATORS = re.compile(rf"(?:{_ESCAPE.pattern}|.){{0,2}}")
# MarcEdit puts an accent before its letter, `{acute}e`, or names the whole letter, `{eacute}`.
_ACCENTS = {
    "grave": "\u0300",
    "acute": "\u0301",
    "circ": "\u0302",
    "tilde": "\u0303",
    "macr": "\u0304",
    "breve": "\u0306",
    "dot": "\u0307",
    "uml": "\u0308",
    "ring": "\u030a",
    "dblac": "\u030b",
    "caron": "\u030c",
    "cedil": "\u0327",
    "ogon": "\u0328",
}
_MNEMONIC = re.compile(rf"\{{({'|'.join(_ACCENTS)})\}}(\w)|\{{({_NAMES}|[A-Za-z]{{3,8}})\}}")

BLANKS = str.maketrans("#_\\", "   ")


def escape(found: re.Match[str]) -> str:
    return "{" + (_NAME_OF.get(found[0]) or f"U+{ord(found[0]):04X}") + "}"


def escaped(text: str, mrk: bool = False) -> str:
    return (_UNSAFE_IN_MRK if mrk else _UNSAFE).sub(escape, text)


def unescaped(text: str, mrk: bool = False) -> str:
    if "{" not in text:
        return text
    return _MNEMONIC.sub(_meant, text) if mrk else _ESCAPE.sub(lambda m: _character(m[1]), text)


def blanked(text: str, blank: str) -> str:
    """Indicators or a leader, with this mark for each blank."""
    return re.sub(r"[#_\\{$‡ǂ□␣\x00-\x1f]|[^\S ]", escape, text).replace(" ", blank)


def unblanked(text: str, at: int, mrk: bool = False) -> str:
    """Plain text, the two indicators at this place having their blanks back."""
    if "{" not in text:
        return text[:at] + text[at : at + 2].translate(BLANKS) + text[at + 2 :]
    marks = _INDICATORS.match(text, at)
    end = marks.end() if marks else at
    return unescaped(text[:at] + text[at:end].translate(BLANKS) + text[end:], mrk)


def _character(name: str) -> str:
    if name.startswith("U+"):
        return chr(int(name[2:], 16))
    return _NAMED.get(name) or (chr(name2codepoint[name]) if name in name2codepoint else "")


def _meant(found: re.Match[str]) -> str:
    if found[1]:
        return unicodedata.normalize("NFC", found[2] + _ACCENTS[found[1]])
    return _character(found[3]) or found[0]
