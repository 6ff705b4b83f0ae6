"""The JSON of OPAC-Global: `{"leader": …, "fields": [{"tag": "001", "data": …}, …]}`."""

import re

from rusmarc.records.formats.json import ANY_DIALECT
from rusmarc.records.formats.keyed_json import KeyedJson, Keys, Object

# A field's own `tag`, which may come after its subfields. MARC-in-JSON has the tag for a key.
_FIELD = re.compile(rb'"fields"\s*:\s*\[\s*\{\s*"(?!\w{3}")|"fields"\s*:\s*\[\s*\{\s*"tag"')
_TAG = re.compile(rb'"tag"\s*:\s*"?\d')


class Opac(KeyedJson):
    keys = Keys("leader", "fields", "fields", "ind1", "ind2", "subfields", "code", "data")
    id_pattern = rb'"tag":\s*"001",\s*"data":\s*"([^"\r\n]{1,99})"'
    record_keys = rb'"(?:leader"\s*:|fields"\s*:\s*\[\s*\{(?=[^\]]{0,999}?"(?:tag|code)"\s*:))'
    record_signs = ANY_DIALECT + rb'|"ind[12]"\s*:|"tag"\s*:\s*"\d{3}"|"code"\s*:\s*"."'

    def recognises(self, data: bytes) -> bool:
        if not (_TAG.search(data) and _FIELD.search(data)):
            return False
        return not re.search(rb'\{\s*"\d{3}"\s*:\s*\{\s*"(?:ind1|subfields)"', data)

    def embedded_in(self, subfield: Object) -> list[Object] | None:
        data = subfield.get("data")
        return [data] if isinstance(data, dict) else data if isinstance(data, list) else None

    def embed(self, host: Object, field: Object) -> None:
        host["subfields"].append({"code": "1", "data": field})


FORMAT = Opac()
