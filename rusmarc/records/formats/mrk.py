"""MarcEdit's `.mrk`: line text spelt `=700  \\1$aПушкин`."""

import re
from collections.abc import Sequence

from rusmarc.records.formats.lines import Lines
from rusmarc.records.formats.lines.escapes import blanked
from rusmarc.records.formats.lines.writing import MRK, spelt
from rusmarc.records.layout import Entry, FileLayout

_START = re.compile(rb"\s*=(?:LDR|\d{3})  ")


class Mrk(Lines):
    def recognises(self, data: bytes) -> bool:
        return bool(_START.match(data)) and super().recognises(data)

    def render(self, leader: str, entries: Sequence[Entry], layout: FileLayout) -> str:
        fields = (spelt(entry, MRK) for entry in entries)
        return layout.newline.join([f"=LDR  {blanked(leader, ' ')}", *fields])


FORMAT = Mrk()
