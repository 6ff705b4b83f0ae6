"""The decisions file of a run: how it is found, and what the run says of it."""

import os
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from rusmarc.jobs.checking import make_engine
from rusmarc.jobs.run import PathName, Run
from rusmarc.lint.authority_lookup import AuthorityFile
from rusmarc.lint.engine import Engine
from rusmarc.messages import FileError, Message
from rusmarc.settings import Settings

if TYPE_CHECKING:  # they would slow the start of a run that has no decisions
    from rusmarc.review.decision_index import DecisionIndex
    from rusmarc.review.decisions import Decisions
    from rusmarc.review.replay import Replay

DecisionSource: TypeAlias = "Decisions | PathName | None"

_NO_FILE = Message(
    "{file}: note: there is no such decisions file yet, so nothing counts as decided.",
    "{file}: примечание: файл решений еще не создан, прежних решений нет.",
)
_UNSAFE_WITH_DAMAGE = Message(
    "{damage} It may have been a refusal, so --unsafe is not run until then.",
    "{damage} В ней могло быть отклоненное исправление, поэтому до этого параметр --unsafe "
    "недоступен.",
)


def decisions_for(
    run: Run, given: DecisionSource, *, unsafe: bool = False, adding: bool = False
) -> "Decisions | None":
    """The given decisions, or else those of the settings. Damaged lines go to the notes."""
    source = run.settings.decisions if given is None else given
    if source is None:
        return None
    decisions = _opened(source) if isinstance(source, str | os.PathLike) else source
    decisions.refresh()
    run.protect(decisions.path)
    if unsafe and decisions.damaged:
        raise FileError(_UNSAFE_WITH_DAMAGE.fill(damage=decisions.damaged[0]))
    run.note_errors(*decisions.damaged[:100])
    run.notes += filter(None, [decisions.unfinished])
    if decisions.path and not decisions.path.exists() and not adding:
        run.notes.append(_NO_FILE.fill(file=decisions.path))
    return decisions


def replay_of(engine: Engine, decisions: "Decisions") -> "Replay":
    return _replay(engine, decisions.index)


def replay_for_record(
    settings: Settings, authorities: AuthorityFile | None, given: DecisionSource
) -> "Replay | None":
    """For a call on one record, which has no notes: a damaged line raises FileError."""
    source = settings.decisions if given is None else given
    if source is None:
        return None
    if isinstance(source, str | os.PathLike):
        decisions = _kept_open(Path(source).absolute())
    else:
        decisions = source
    decisions.refresh()
    if decisions.damaged:
        raise FileError(decisions.damaged[0])
    return _kept_replay(settings, authorities, decisions.index)


def _opened(path: PathName) -> "Decisions":
    from rusmarc.review.decisions import Decisions

    return Decisions(path)


def _replay(engine: Engine, index: "DecisionIndex") -> "Replay":
    from rusmarc.review.replay import Replay

    return Replay(engine, index)


# Reading the file, and indexing it, takes far longer than one record does.
_kept_open = lru_cache(maxsize=8)(_opened)


@lru_cache(maxsize=4)
def _kept_replay(
    settings: Settings, authorities: AuthorityFile | None, index: "DecisionIndex"
) -> "Replay":
    return _replay(make_engine(settings, authorities), index)
