"""What a command tells a report about its rows, and what a report can do."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, BinaryIO, Protocol, TypeVar

from rusmarc.messages import Language
from rusmarc.reports.file_summary import FileSummary

Cell = str | int | bool | tuple[str, ...] | None
Row = tuple[Any, ...]  # of cells, in the order of the layout's columns
Pack = TypeVar("Pack")

WHERE = ("file", "record", "id", "tag", "host")


@dataclass(frozen=True)
class Layout:
    name: str  # of the command, or `changes` for the log of `fix`
    columns: tuple[str, ...]
    line: "Callable[[Row, Layout], str]"  # a row as text; a module's function, so that it pickles
    language: Language = "en"
    files: tuple[str, ...] = ()
    standard: str = ""  # its title
    colour: bool = False  # the output is a terminal that wants it
    # In the main process, the run fills it as it goes.
    summaries: Sequence[FileSummary] = field(default=(), compare=False)


class Report(Protocol[Pack]):
    """An output format. It is sent to the workers, so it must pickle."""

    def pack(self, rows: Sequence[Row]) -> Pack:
        """In a worker: as much of the work on one block's rows as can be done there."""

    def write(self, stream: BinaryIO, packs: Iterable[Pack], counts: Counter[str]) -> None:
        """In the main process. `counts` is whole once `packs` is exhausted."""


def cell_text(cell: Cell) -> str:
    if isinstance(cell, tuple):
        # Headings bring their own stops.
        return (" " if cell and cell[0].endswith(".") else ", ").join(cell)
    if isinstance(cell, bool):
        return "true" if cell else "false"
    return "" if cell is None else str(cell)


@dataclass(frozen=True)
class Streamed:
    """A format whose rows are finished bytes as soon as a worker has packed them."""

    layout: Layout

    def head(self) -> bytes:
        return b""

    def write(self, stream: BinaryIO, packs: Iterable[bytes], counts: Counter[str]) -> None:
        # The head waits for the first block, so that a refused file prints nothing.
        head = self.head()
        for pack in packs:
            stream.write(head + pack)
            head = b""
        stream.write(head)
