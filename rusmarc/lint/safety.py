"""How far a fix can be trusted. A rule may call its fix unsafe, but cannot make it safe."""

from rusmarc.access_points.definitions import DEFINITIONS
from rusmarc.access_points.style import Style
from rusmarc.lint.facts import is_reworded, lost_facts, parts_initials_from_forenames
from rusmarc.lint.items import CanHold
from rusmarc.lint.rule import REMOVED, RawFinding, Rule, Safety
from rusmarc.records.field import DataField


def safety_of(
    rule: Rule,
    finding: RawFinding,
    field: DataField | None,
    can_hold: CanHold,
    style: Style,
    *,
    has_twin: bool = False,
) -> Safety | None:
    """The fix's grade; None if there is no fix, or the record cannot hold it.

    `field` is None where the fix adds one. `has_twin` says that it stands twice in its item.
    """
    fixed = finding.fixed
    if not fixed or not rule.fix or fixed == field or not can_hold(fixed):
        return None
    if rule.fix == "unsafe" or finding.unsafe or field is None:
        return "unsafe"
    if fixed is REMOVED:
        return "safe" if has_twin else "unsafe"
    # The tag tells the name's part in the book.
    if fixed.tag != field.tag or lost_facts(field, fixed, style):
        return "unsafe"
    if field.tag not in DEFINITIONS:
        return "safe"
    # The wording of a linked name is its authority record's.
    if field.get("3").strip() and is_reworded(field, fixed):
        return "unsafe"
    return "unsafe" if parts_initials_from_forenames(field, fixed) else "safe"
