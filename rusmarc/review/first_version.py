"""The answers on a version 1 sheet of findings, as decisions on whole proposals.

Such a row speaks of one rule in one record, and a decision of a field wherever it stands. So only
what the sheet says of a field without contradiction is remembered.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping

from rusmarc.reports.sheet_format import from_cell
from rusmarc.review.applied import RowPlace, TypedOver
from rusmarc.review.decision import Decision
from rusmarc.review.proposals import Proposal, comparable
from rusmarc.review.sheet import Sheet
from rusmarc.rules import rules_by_code


def decisions_in(
    sheet: Sheet,
    done: Container[RowPlace],
    typed: Iterable[TypedOver],
    proposals: Iterable[Proposal],
    unsafe_codes: Mapping[str, tuple[str, ...]],
) -> Iterator[Decision]:
    """`unsafe_codes` has, by a proposal's key, the rules in it that need a look."""
    approved, refused = defaultdict(set), defaultdict(set)
    for row in sheet.refusals:
        refused[comparable(from_cell(row.field))].add(row.code.strip())
    for row in sheet.approvals:
        if row.place in done:
            approved[comparable(from_cell(row.field))].add(row.code.strip())
    results: dict[str, set[TypedOver]] = defaultdict(set)
    for answer in typed:
        results[comparable(answer.field)].add(answer)
    for field, answers in results.items():
        if len({answer.typed for answer in answers}) == 1 and not approved[field] & refused[field]:
            answer = min(answers)
            rule = rules_by_code().get(answer.code)
            yield Decision(
                "typed",
                answer.field,
                None,
                typed=answer.typed,
                codes=(answer.code,),
                on_record=bool(rule and rule.judges_items),
            )
    for proposal in proposals:
        field, codes = comparable(proposal.field), set(unsafe_codes[proposal.key])
        yes, no = approved[field], refused[field]
        if field in results or codes & yes & no:
            continue
        if codes & no:
            yield Decision.on(proposal, "no")
        elif proposal.fixed and codes <= yes:
            yield Decision.on(proposal, "yes")
