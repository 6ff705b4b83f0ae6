"""Turns the rows of a version 2 sheet into decisions."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from rusmarc.access_points.style import StyleSettings
from rusmarc.messages import Message
from rusmarc.records.irbis.typed import looks_typed
from rusmarc.reports.sheet_format import CUT, from_cell
from rusmarc.review.answers import Answers, RowsByKey
from rusmarc.review.applied import (
    UNDECIDED,
    UNKNOWN_WORD,
    RowError,
    RowPlace,
    SkippedRow,
)
from rusmarc.review.decision import Answer, Decision
from rusmarc.review.decision_index import DecisionIndex
from rusmarc.review.moved_cells import (
    ANOTHERS_NAME,
    MOVED,
    SORTED,
    DecisionColumn,
    Seals,
    SheetNames,
    is_unlike,
)
from rusmarc.review.proposal_rows import BETWEEN_FORMS, Stamp, seal
from rusmarc.review.proposals import REMOVAL, Proposal, field_key
from rusmarc.review.sheet_cells import (
    check_letters,
    is_form_of,
    looks_like_field,
    reads_as,
    word_of,
)
from rusmarc.review.typed import typed_decision

# The cells that she may type over, and the others that are read.
PROPOSED = ("fixed", "fixed_heading", "stored_fixed")
COLUMNS = ("field", "heading", "stored", "codes", "later_forms", *PROPOSED)

_OWN_TEXT = Message("type a heading or a whole field", "впишите заголовок или поле целиком")
_NOT_FOUND = Message(
    "Its cells were edited or lost letters, and the export has no such proposal to mend them by. "
    "Give the export and the options that the sheet was made with.",
    "Ячейки изменены или в них пропали буквы, а восстановить их по выгрузке не удалось. Укажите "
    "ту выгрузку и те параметры, с которыми составлена таблица.",
)
_CLEARED = Message(
    "The proposal has been cleared. Put no, or type what the field is to be.",
    "Предложенный вариант удален. Поставьте «нет» или впишите, каким должно быть поле.",
)
_DISAGREE = Message(
    "The row has been typed over in several cells, and they differ. Leave one of them.",
    "В строке исправлено несколько ячеек, причем по-разному. Оставьте одно исправление.",
)


@dataclass(slots=True)
class _MarkedRow:
    """A row that asks for more than a yes or a no to its own, untouched proposal."""

    place: RowPlace
    decision: str
    cells: dict[str, str]
    stamp: Stamp | None
    in_code_page: bool
    question: Decision | None  # None until the export shows what the row was made from


@dataclass
class ProposalSheet:
    """The rows are given one by one. Most become decisions at once, and are not kept."""

    skipped: list[SkippedRow] = field(default_factory=list)
    nothing_proposed: list[RowPlace] = field(default_factory=list)  # but marked yes
    _answers: Answers = field(default_factory=Answers)
    _marked: list[_MarkedRow] = field(default_factory=list)
    _names: SheetNames = field(default_factory=SheetNames)
    _column: DecisionColumn = field(default_factory=DecisionColumn)
    _seals: Seals = field(default_factory=Seals)
    _is_column_moved: bool = False  # the decisions are sorted, and one is another row's name

    def add(
        self, place: RowPlace, decision: str, stamp: str, cells: dict[str, str], in_code_page: bool
    ) -> None:
        cells = {key: from_cell(text) if "<U+" in text else text for key, text in cells.items()}
        if len(cells["fixed"]) < 12 and word_of(cells["fixed"]) == "delete":
            cells["fixed"] = REMOVAL
        self._names.add(cells["field"] or cells["fixed"])
        self._answers.note_row(cells["field"])
        self._column.add(decision)
        sealed, word = Stamp.read(stamp), word_of(decision)
        edited = [
            key
            for key in PROPOSED
            if sealed and key in cells and seal(cells[key]) != getattr(sealed, key)
        ]
        for key in edited:
            self._seals.add(key, getattr(sealed, key), seal(cells[key]))
        if not decision:
            if edited and not in_code_page and not any(_may_be_spoilt(cells[k]) for k in edited):
                self.skipped.append(SkippedRow(place, UNDECIDED))
            return
        question = _question_in(cells, sealed, "yes" if word == "yes" else "no")
        if edited and (in_code_page or any(_may_be_spoilt(cells[key]) for key in edited)):
            question = None  # only the export can tell lost letters from an edit
        if not question or edited or word not in ("yes", "no"):
            self._marked.append(_MarkedRow(place, decision, cells, sealed, in_code_page, question))
        elif word == "yes" and question.fixed is None:
            self.nothing_proposed.append(place)
        else:
            self._answers.add(place, question)

    @property
    def fields_to_find(self) -> list[str]:
        """Those of the rows that no longer tell by themselves what was proposed."""
        return [row.cells["field"] for row in self._marked if not row.question]

    def decisions(
        self, found: Iterable[Proposal], settings: StyleSettings
    ) -> tuple[DecisionIndex, RowsByKey]:
        """The decisions, and the rows that ask for changes. `found` has the proposals asked for."""
        by_key = {proposal.key: proposal for proposal in found}
        for row in self._marked:
            try:
                if decision := self._decision(row, by_key, settings):
                    self._answers.add(row.place, decision)
            except RowError as error:
                self.skipped.append(SkippedRow(row.place, error.message))
        answers, self._answers, self._names = self._answers, Answers(), SheetNames()
        if self._is_column_moved:  # then each yes and no has moved as well
            self.skipped += [SkippedRow(place, MOVED) for place in answers.places]
            answers = Answers()
        return answers.agreed(self.skipped)

    def _decision(
        self, row: _MarkedRow, found: Mapping[str, Proposal], settings: StyleSettings
    ) -> Decision | None:
        question, proposal = row.question, None
        if not question:
            proposal = _proposal_of(row, found)
            question = Decision.on(proposal, "no")
        edited = _edits(row, proposal)
        edits = list(edited.values())
        word = word_of(row.decision)
        is_moved = any(seal(text) in self._seals.lost for text in edits if text)
        if word == "yes" and (is_moved or self._seals.shuffled & edited.keys()):
            raise RowError(MOVED)
        if word == "no":
            return replace(question, decision="no")
        if word != "yes":
            self._check_is_answer(row, question)
        elif "" in edits and not any(edits):
            raise RowError(_CLEARED)
        texts = [text for text in edits if text] + ([] if word == "yes" else [row.decision])
        if not texts:
            if question.fixed is None:
                self.nothing_proposed.append(row.place)
                return None
            return replace(question, decision="yes")
        for text in texts:
            check_letters(text, question.field, in_code_page=row.in_code_page)
        typed, *others = (typed_decision(question, text, settings) for text in texts)
        if any(other.typed != typed.typed for other in others):
            raise RowError(_DISAGREE)
        own = (question.field, question.fixed or "", *question.later_forms)
        if others:
            return typed  # typed twice, so it is meant
        is_sorted = word != "yes" and self._column.looks_sorted
        is_removal = typed.typed == REMOVAL
        if not is_removal and self._names.is_anothers(typed.typed, own):
            self._is_column_moved |= is_sorted
            raise RowError(ANOTHERS_NAME.fill(text=texts[0]))
        if is_sorted and (question.fixed != REMOVAL if is_removal else is_unlike(typed.typed, own)):
            raise RowError(SORTED.fill(text=texts[0]))
        return typed

    def _check_is_answer(self, row: _MarkedRow, question: Decision) -> None:
        """Raise for a note to herself, which must not get into the records."""
        text = row.decision
        if word_of(text) or looks_like_field(text) or looks_typed(text):
            return
        headings = [row.cells.get(key, "") for key in ("heading", "fixed_heading")]
        tag = (question.field or question.fixed or "")[:3]
        if text not in headings and not is_form_of(text, headings, tag):
            raise RowError(UNKNOWN_WORD.fill(text=text, own=_OWN_TEXT))


def _question_in(cells: dict[str, str], stamp: Stamp | None, answer: Answer) -> Decision | None:
    """The row's proposal, if the cells are still as they were written."""
    codes, later = cells.get("codes", ""), cells.get("later_forms", "")
    if not stamp or seal(cells["field"], codes, later) != stamp.ground:
        return None
    question = Decision(
        answer,
        cells["field"],
        cells["fixed"].strip() or None,
        stored=cells.get("stored", ""),
        codes=_codes_in(codes),
        on_record=stamp.on_record,
        later_forms=tuple(later.split(BETWEEN_FORMS)) if later.strip() else (),
    )
    return question if question.key == stamp.key else None


def _proposal_of(row: _MarkedRow, found: Mapping[str, Proposal]) -> Proposal:
    cells = row.cells
    codes = _codes_in(cells.get("codes", ""))
    key = row.stamp.key if row.stamp else field_key(cells["field"], cells["fixed"] or None, codes)
    proposal = found.get(key)
    if not proposal and not row.stamp:
        alike = [p for p in found.values() if reads_as(p.field, cells["field"])]
        alike = [p for p in alike if "codes" not in cells or p.codes == codes]
        proposal = alike[0] if len(alike) == 1 else None
    if not proposal:
        raise RowError(_NOT_FOUND)
    if not reads_as(proposal.field, cells["field"]):
        raise RowError(MOVED)
    return proposal


def _edits(row: _MarkedRow, proposal: Proposal | None) -> dict[str, str]:
    """The cells of the proposal that were typed over, by column."""
    texts = {}
    for key in PROPOSED:
        text = row.cells.get(key)
        if text is None or (row.stamp and seal(text) == getattr(row.stamp, key)):
            continue
        own = (getattr(proposal, key) or "") if proposal else None
        may_be_spoilt = row.in_code_page or not row.stamp or _may_be_spoilt(text)
        if own is None or not (may_be_spoilt and reads_as(own, text)):
            texts[key] = text.strip()
    return texts


@lru_cache(maxsize=4096)  # so that the rows of a long sheet share them
def _codes_in(cell: str) -> tuple[str, ...]:
    return tuple(cell.strip().split(", "))


def _may_be_spoilt(cell: str) -> bool:
    return "?" in cell or CUT in cell
