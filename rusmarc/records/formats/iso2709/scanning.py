"""The quick way to a few fields of a sound record: by its directory, with the rest unread."""

from functools import lru_cache
from sys import intern

_Entry = tuple[int, str, slice]  # a field's place, its tag, and where its length and offset stand


class Tags(dict[frozenset[str], list[_Entry]]):
    """A directory's tags. For any set of tags it gives their entries."""

    __slots__ = ("listed",)

    def __init__(self, listed: list[str]) -> None:
        self.listed = listed

    def __missing__(self, wanted: frozenset[str]) -> list[_Entry]:
        found = [_entry(place, tag) for place, tag in enumerate(self.listed) if tag in wanted]
        self[wanted] = found
        return found


def tags_of(data: bytes) -> Tags:
    closing = int(data[12:17]) - 1
    return _tags(data[24:closing:12], data[25:closing:12], data[26:closing:12])


def picked(
    data: bytes, listed: Tags, tags: frozenset[str], page: str
) -> list[tuple[int, str, str]] | None:
    """Place, tag and text of just these fields. None if the directory misplaces one of them."""
    closing, found = 24 + 12 * len(listed.listed), []
    try:
        for place, tag, at in listed[tags]:
            numbers = int(entry := data[at])
            before = closing + numbers % 100_000  # the terminator of the field before
            end = before + numbers // 100_000
            if end == before or not data[end] == data[before] == 0x1E:
                return None
            text = data[before + 1 : end].decode(page)
            # A wrong entry may still fit terminators: those of two fields, or of another entry's.
            if "\x1e" in text or data.count(entry, 27, closing) > 1:
                return None
            found.append((place, tag, text))
    except (IndexError, ValueError):
        return None
    return found


# Many records of a catalogue have the same tags.
@lru_cache(maxsize=4096)
def _tags(hundreds: bytes, tens: bytes, units: bytes) -> Tags:
    columns, count = (hundreds + tens + units).decode(), len(units)
    return Tags([intern(columns[place::count]) for place in range(count)])


@lru_cache(maxsize=4096)
def _entry(place: int, tag: str) -> _Entry:
    return place, tag, slice(27 + 12 * place, 36 + 12 * place)
