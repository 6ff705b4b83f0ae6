"""Fields embedded in `$1` of a linking field. They describe the linked item."""

from typing import NamedTuple

from rusmarc.records.field import DataField

HOST_TAGS = frozenset([*map(str, range(400, 500)), "576", "577", "604"])


class Embedded(NamedTuple):
    """An embedded field and the run of its host's subfields that holds it."""

    start: int
    stop: int
    field: DataField


def embedded_fields(host: DataField) -> list[Embedded]:
    """The host's embedded fields. A control field's data comes out as its `indicators`."""
    subfields = host.subfields
    starts = [at for at, (code, _) in enumerate(subfields) if code == "1"]
    found = []
    for start, stop in zip(starts, [*starts[1:], len(subfields)], strict=False):
        head = subfields[start][1]
        field = DataField(head[:3], head[3:], subfields[start + 1 : stop])
        found.append(Embedded(start, stop, field))
    return found


def as_subfields(field: DataField) -> tuple[tuple[str, str], ...]:
    """The subfields that embed this field in a host."""
    return (("1", field.tag + field.indicators), *field.subfields)
