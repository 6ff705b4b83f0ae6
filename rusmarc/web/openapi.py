"""The OpenAPI description of the routes under `/api/`, made from their own tables."""

from collections.abc import Iterable
from typing import Any

from rusmarc import __version__
from rusmarc.web.api_routes import FLAG, OPERATIONS, OPTIONS, Operation
from rusmarc.web.guard import MOST_BODY

Schema = dict[str, Any]

_TEXT: Schema = {"type": "string"}
# A key that is not listed here holds text, or null.
_KEYS: dict[str, Schema] = {
    **dict.fromkeys(("file", "tag", "kind", "severity", "message", "text"), _TEXT),
    "record": {"type": ["integer", "null"], "description": "Its position in the body, from 1."},
    "offset": {"type": ["integer", "null"], "description": "The byte where it starts, from 0."},
    "roles": {"type": "array", "items": _TEXT},
}
_REFUSALS = {
    "400": "The body holds nothing that can be read, or an option is wrong.",
    "401": "The token is missing or wrong.",
    "403": "`Host` or `Origin` is foreign.",
    "413": f"The body is larger than {MOST_BODY // 2**20} MB, or the reply would be too large.",
}


def description() -> Schema:
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "rusmarc",
            "version": __version__,
            "description": "GOST headings, audit and repair for the name fields of RUSMARC.",
        },
        "security": [{"token": []}],
        "paths": {
            f"/api/{name}": {"post": _operation(name, op)} for name, op in OPERATIONS.items()
        },
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": {
                "Refusal": _object({"error": _TEXT}),
                "Unread": _row(("record", "offset", "id", "message")),
            },
        },
    }


def _operation(name: str, operation: Operation) -> Schema:
    reply = {
        "rows": _list(_row(operation.columns), f"As `rusmarc {name}` gives them in JSON Lines."),
        "errors": _list(_named("Unread"), "The records that could not be read or written."),
        "notes": _list(_TEXT, "What the command prints as it ends."),
    }
    if name == "fix":
        about = "The records, less those listed in `errors` as unreadable."
        reply["data"] = {**_TEXT, "contentEncoding": "base64", "description": about}
    is_text = name == "parse"
    return {
        "operationId": name,
        "summary": operation.about,
        "parameters": [_parameter(key) for key in operation.options],
        "requestBody": {
            "required": True,
            "description": "Headings, one a line." if is_text else "Records in any format.",
            "content": {
                "text/plain" if is_text else "application/octet-stream": {
                    "schema": _TEXT if is_text else {**_TEXT, "format": "binary"}
                }
            },
        },
        "responses": {
            "200": _response(operation.about, _object(reply)),
            **{status: _response(why, _named("Refusal")) for status, why in _REFUSALS.items()},
        },
    }


def _parameter(key: str) -> Schema:
    about, values = OPTIONS[key]
    schema = {"type": "boolean"} if values is FLAG else {**_TEXT, "enum": list(values)}
    return {"name": key, "in": "query", "description": about, "schema": schema if values else _TEXT}


def _response(about: str, schema: Schema) -> Schema:
    return {"description": about, "content": {"application/json": {"schema": schema}}}


def _row(keys: Iterable[str]) -> Schema:
    return _object({key: _KEYS.get(key, {"type": ["string", "null"]}) for key in keys})


def _object(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _list(items: Schema, about: str) -> Schema:
    return {"type": "array", "items": items, "description": about}


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}
