"""The name that each export gets where a run writes file for file."""

from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from rusmarc.records.formats.table import OUTPUT_FORMATS, check_format, extensions_of


def names_in_format(
    old: Sequence[PurePosixPath], to: str | None, others: Iterable[PurePosixPath] = ()
) -> list[PurePosixPath]:
    """A new format changes the extension, or is added to it if another file has that name."""
    check_format(to, OUTPUT_FORMATS)
    extensions = extensions_of(to) if to else ()
    names, taken = [], {str(name).casefold() for name in (*old, *others)}
    for name in old:
        zipped = ".gz" * (name.suffix.lower() == ".gz")
        bare = name.with_suffix("") if zipped else name
        if not extensions or not bare.name or bare.suffix.lower() in extensions:
            names.append(name)
            continue
        new = bare.with_suffix(extensions[0])
        while (str(new) + zipped).casefold() in taken:
            new = bare = bare.with_name(bare.name + extensions[0])
        taken.add((str(new) + zipped).casefold())
        names.append(new.with_name(new.name + zipped))
    return names
