"""The findings of an earlier audit, which a later one leaves out."""

import json
from array import array
from bisect import bisect_left
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import closing
from hashlib import blake2b

from rusmarc.messages import FileError, Message
from rusmarc.records.input_file import InputFile, Readable
from rusmarc.reports.findings import FindingRow

_NO_FINDING = Message(
    "{file}, line {line}: this is no finding of an audit in JSON Lines. Make the baseline with "
    "rusmarc audit FILE -o known.jsonl.",
    "{file}, строка {line}: это не замечание из отчета audit в формате JSON Lines. Создайте список "
    "известных замечаний командой rusmarc audit ФАЙЛ -o known.jsonl.",
)


class Baseline:
    """It holds eight bytes a finding, so that each worker can have a copy."""

    def __init__(self, source: Readable) -> None:
        self.codes: set[str] = set()
        keys = set()
        with closing(InputFile(source, None)) as file:
            for number, line in enumerate(_lines(file), 1):
                if not line.strip():
                    continue
                try:
                    row = json.loads(line.removeprefix(BOM_UTF8))
                    keys.add(_key(row.get("id"), row.get("title"), row["code"], row["field"]))
                    self.codes.add(row["code"])
                except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
                    raise FileError(_NO_FINDING.fill(file=file.name, line=number)) from None
        self._keys = array("Q", sorted(keys))

    def __contains__(self, row: FindingRow) -> bool:
        key = _key(row.id, row.title, row.code, row.field)
        at = bisect_left(self._keys, key)
        return at < len(self._keys) and self._keys[at] == key


def _key(id: str | None, title: str | None, code: str, field: str | None) -> int:
    text = "\x1e".join((id or "", "" if id else title or "", code, field or ""))
    return int.from_bytes(blake2b(text.encode(errors="surrogatepass"), digest_size=8).digest())


def _lines(file: InputFile) -> Iterator[bytes]:
    rest = b""
    for chunk in file.chunks():
        *whole, rest = (rest + chunk).split(b"\n")
        yield from whole
        if rest.lstrip(b" \t\r" + BOM_UTF8)[:1] not in (b"", b"{"):
            break  # a file of another kind may have no line ends at all
    yield rest
