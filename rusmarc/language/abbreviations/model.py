"""What is known of a text, and what one reading of a word holds."""

from typing import NamedTuple

from rusmarc.language.abbreviations.words import OwnAbbreviations
from rusmarc.language.morphology import CASES


class Facts(NamedTuple):
    """What is known of the whole text: its kind, the person's gender, the library's own words."""

    text_kind: str
    gender: str | None
    own: OwnAbbreviations
    cases: frozenset[str] = frozenset(CASES)  # those worth listing; the nominative always is


class Reading(NamedTuple):
    """A word, taken in one sense and one form."""

    role: str  # noun, adjective, preposition, and, comma, open, close, bracket, break, aside
    text: str = ""  # in small letters, unless it is spelt out
    case: str = ""
    gender: str = ""
    kind: str = ""  # a list of the lexicon; or name, common or unknown
    stem: str = ""
    cost: float = 0.0
    odd_number: float = 0.0  # a further cost, which a usual phrase waives
    spelt: bool = False  # whether `text` replaces an abbreviation
    guess: bool = False

    def dearer(self, cost: float) -> "Reading":
        """The reading at a further cost. It is called very often, and `_replace` is slow."""
        return tuple.__new__(Reading, (*self[:6], self.cost + cost, *self[7:])) if cost else self
