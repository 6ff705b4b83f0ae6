"""The proposals or the name variants of a catalogue, kept ready for paging, search and counting."""

from collections import Counter
from collections.abc import Iterable, Sequence
from hashlib import blake2b
from itertools import compress
from typing import NamedTuple
from unicodedata import normalize

from rusmarc.messages import ConfigError, Message
from rusmarc.review.decision import Decision
from rusmarc.review.decisions import Decisions, Subject
from rusmarc.review.proposals import NameVariant, Proposal, comparable, is_about_export

# The answers that each choice of what to show takes in. An empty one is no answer yet.
SHOWN = {
    "all": ("", "yes", "no", "typed"),
    "open": ("",),
    "decided": ("yes", "no", "typed"),
    "approved": ("yes", "typed"),
    "refused": ("no",),
}
_GONE = Message(
    "Nothing was saved: the list has changed since it was shown, perhaps in another tab. "
    "Look at it again.",
    "Решение не сохранено: список изменился, возможно, в другой вкладке. Просмотрите его еще раз.",
)


class Group(NamedTuple):
    id: str
    title: str
    rows: list[int]


class Tally(NamedTuple):
    total: int
    open: int
    approved: int
    refused: int
    typed: int
    fields: int
    open_fields: int


class Questions:
    """A question is known by its row, a number that never changes."""

    def __init__(self, subjects: Sequence[Subject]) -> None:
        self.subjects = subjects
        self.decided: list[Decision | None] = [None] * len(subjects)
        self._answers = [""] * len(subjects)
        self._counts = [subject.count for subject in subjects]
        self._texts = [_searched(" ".join(_words_of(subject))) for subject in subjects]
        self._rows = {subject.key: row for row, subject in enumerate(subjects)}
        self._by_field: dict[str, list[int]] = {}
        self._on_exports: list[int] = []
        titled: dict[str, list[int]] = {}
        for row, subject in enumerate(subjects):
            titled.setdefault(_title_of(subject), []).append(row)
            if isinstance(subject, Proposal):
                if subject.field:
                    self._by_field.setdefault(comparable(subject.field), []).append(row)
                if is_about_export(subject.codes):
                    self._on_exports.append(row)
        ordered = sorted(titled.items(), key=lambda group: -len(group[1]))
        self.groups = {_id_of(title): Group(_id_of(title), title, rows) for title, rows in ordered}

    def rows_of(self, keys: Iterable[str]) -> list[int]:
        try:
            return [self._rows[key] for key in dict.fromkeys(keys)]
        except KeyError:
            raise ConfigError(_GONE) from None

    def stamp(self, rows: Iterable[int]) -> str:
        """It differs once these rows propose something else, or are answered otherwise."""
        digest = blake2b(digest_size=8)
        for row in rows:
            subject, made = self.subjects[row], self.decided[row]
            preferred = subject.preferred_field if isinstance(subject, NameVariant) else ""
            answer = made and (made.decision, made.result, made.stored_typed)
            digest.update(f"{subject.key} {preferred} {answer}\n".encode(errors="replace"))
        return digest.hexdigest()

    def check_seen(self, rows: Iterable[int], stamp: str) -> None:
        if stamp != self.stamp(rows):
            raise ConfigError(_GONE)

    def group_of(self, row: int) -> str:
        return _id_of(_title_of(self.subjects[row]))

    def find(self, group: str | None = None, search: str = "", show: str = "all") -> Sequence[int]:
        """The rows that hold every word of the search."""
        if group is not None and group not in self.groups:
            raise ConfigError(_GONE)
        rows = self.groups[group].rows if group else range(len(self.subjects))
        if show != "all":
            wanted, answers = SHOWN[show], self._answers
            rows = [row for row in rows if answers[row] in wanted]
        texts = self._texts
        for word in sorted(set(_searched(search).split()), key=len, reverse=True):
            rows = [row for row in rows if word in texts[row]]
        return rows

    def tally(self, rows: Sequence[int]) -> Tally:
        answers = list(map(self._answers.__getitem__, rows))
        counts = list(map(self._counts.__getitem__, rows))
        given, fields = Counter(answers), sum(counts)
        figures = (given[answer] for answer in SHOWN["all"])
        return Tally._make((len(rows), *figures, fields, fields - sum(compress(counts, answers))))

    def follow(
        self, decisions: Decisions, changed: Iterable[tuple[str, Decision]] | None = None
    ) -> None:
        """Look again at each question that these decisions, made or withdrawn, could settle.

        They come with their keys. With none given, every question is looked at.
        """
        rows = set(range(len(self.subjects)) if changed is None else self._on_exports)
        for key, decision in changed or ():
            if key in self._rows:
                rows.add(self._rows[key])
            if self._by_field and not decision.name:
                for field in (decision.field, decision.typed, *decision.later_forms):
                    if field:
                        rows.update(self._by_field.get(comparable(field), ()))
        for row in rows:
            self.decided[row] = settling = decisions.get(self.subjects[row])
            self._answers[row] = settling.decision if settling else ""


def _title_of(subject: Subject) -> str:
    title = (subject.reason or "") if isinstance(subject, NameVariant) else subject.group
    return title[:1].upper() + title[1:]


def _id_of(title: str) -> str:
    return blake2b(title.encode(errors="replace"), digest_size=6).hexdigest()


def _words_of(subject: Subject) -> Iterable[str]:
    books = (text for book in subject.books for text in (book.id, book.title))
    if isinstance(subject, NameVariant):
        forms = (subject.heading, subject.preferred, subject.field, subject.preferred_field)
        return filter(None, (*forms, *books))
    names = (subject.heading, subject.fixed_heading, subject.field, subject.fixed, subject.stored)
    return filter(None, (*names, *subject.codes, *books))


def _searched(text: str) -> str:
    return normalize("NFC", text).casefold().replace("ё", "е").replace("\u0301", "")
