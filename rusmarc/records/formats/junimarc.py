"""The JSON of Руслан-Нео and libcms: `{"l": leader, "cf": […], "df": […]}`."""

import re

from rusmarc.records.formats.json import ANY_DIALECT
from rusmarc.records.formats.keyed_json import KeyedJson, Keys, Object


class Junimarc(KeyedJson):
    keys = Keys("l", "cf", "df", "i1", "i2", "sf", "id", "d")
    id_pattern = rb'"tag":\s*"001",\s*"d":\s*"([^"\r\n]{1,99})"'
    record_keys = rb'"l"\s*:\s*(?:"|null)'  # embedded fields have `cf` and `df` too
    record_signs = ANY_DIALECT + rb'|"(?:l|cf|df|esf|i[12]|d)"\s*:'

    def recognises(self, data: bytes) -> bool:
        return super().recognises(data) and bool(re.search(rb'"df"\s*:\s*\[', data))

    def subfield_lists(self) -> tuple[str, ...]:
        return ("sf", "esf")

    def embedded_in(self, subfield: Object) -> list[Object] | None:
        if "cf" not in subfield and "df" not in subfield:
            return None
        if subfield.get("d"):
            raise ValueError(subfield)  # text and fields at once
        return self.fields_of(subfield)

    def embed(self, host: Object, field: Object) -> None:
        key = "df" if "i1" in field else "cf"
        host.setdefault("esf", []).append({"id": "1", key: [field]})


FORMAT = Junimarc()
