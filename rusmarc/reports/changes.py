"""The rows that list the changes made to a record."""

from collections.abc import Iterable

from rusmarc.lint.fixer import RawChange
from rusmarc.lint.wording import line_of_entry
from rusmarc.records.record import Record
from rusmarc.reports.findings import ChangeRow
from rusmarc.rules import rules_by_code


def change_row(
    change: RawChange,
    file: str = "",
    record: int = 0,
    id: str | None = None,
    title: str | None = None,
    source: Record | None = None,
) -> ChangeRow:
    """`source` is the record as it was before any change."""
    rule = rules_by_code().get(change.code or "")
    name = rule.name if rule else None
    before, after = line_of_entry(change.before), line_of_entry(change.after)
    tag = (before or after)[:3]
    row = ChangeRow(
        file, record, id, tag, change.host, change.code, name, change.how, before, after, title
    )
    if source is None or not source.is_irbis:
        return row
    place = change.origin[1] if change.origin and isinstance(change.origin[1], int) else None
    old, new = (source.spelling(place, e) if e else "" for e in (change.before, change.after))
    return row._replace(stored=old, stored_fixed=new)


def by_field(rows: Iterable[ChangeRow]) -> list[ChangeRow]:
    """One row a field: its first state, its last, and every rule that came between."""
    merged: list[ChangeRow] = []
    places: dict[tuple[int, str | None, str], int] = {}  # by record, host and the field as it is
    for row in rows:
        at = places.pop((row.record, row.host, row.before), None) if row.before else None
        if at is None:
            at = len(merged)
            merged.append(row)
        else:
            earlier = merged[at]
            merged[at] = earlier._replace(
                code=_listed(earlier.code, row.code),
                name=_listed(earlier.name, row.name),
                fix="unsafe" if earlier.fix == "unsafe" else row.fix,
                after=row.after,
                stored_fixed=row.stored_fixed,
            )
        places[row.record, row.host, row.after] = at
    return merged


def _listed(listed: str | None, another: str | None) -> str | None:
    return ", ".join(filter(None, dict.fromkeys([*(listed or "").split(", "), another]))) or None
