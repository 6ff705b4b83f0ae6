"""Reading what a request says, and refusing one that cannot be served."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from starlette.requests import Request
from starlette.responses import Response

from rusmarc.messages import Message, RusmarcError

Word = TypeVar("Word", bound=str)

NOT_FOUND = Message("There is nothing at this address.", "Страница не найдена.")
_NOT_JSON = Message("The body must be a JSON object.", "В теле запроса нужен объект JSON.")
_BAD_VALUE = Message("“{key}” is missing or wrong.", "Значение «{key}» пропущено или неверно.")
_ONE_OF = Message(
    "“{key}” must be one of: {values}.", "Значение «{key}» должно быть одним из: {values}."
)


class RefusedError(RusmarcError):
    def __init__(self, status: int, message: Message) -> None:
        super().__init__(message)
        self.status = status


def as_json(value: object) -> bytes:
    # A byte that no code page could read is kept as a lone surrogate, which JSON can escape.
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return text.encode(errors="backslashreplace")


def json_reply(value: object, status: int = 200) -> Response:
    return Response(as_json(value), status, media_type="application/json")


async def json_body(request: Request) -> dict[str, Any]:
    try:
        body = json.loads(await request.body() or b"{}")
        json.dumps(body, ensure_ascii=False).encode()  # half a surrogate pair is no text
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise RefusedError(400, _NOT_JSON)
    return body


def text_of(given: Mapping[str, Any], key: str, default: str | None = None) -> str:
    value = default if given.get(key) is None else given[key]
    if not isinstance(value, str):
        raise RefusedError(400, _BAD_VALUE.fill(key=key))
    return value


def texts_of(given: Mapping[str, Any], key: str) -> list[str]:
    values = given.get(key, [])
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise RefusedError(400, _BAD_VALUE.fill(key=key))
    return values


def number_of(given: Mapping[str, Any], key: str, default: int) -> int:
    text = text_of(given, key, str(default))
    if not (text.isascii() and text.isdecimal() and len(text) < 12):
        raise RefusedError(400, _BAD_VALUE.fill(key=key))
    return int(text)


def one_of(
    given: Mapping[str, Any], key: str, values: Sequence[Word], default: Word | None = None
) -> Word:
    value = given.get(key, default)
    if value not in values:
        raise RefusedError(400, _ONE_OF.fill(key=key, values=", ".join(values)))
    return values[values.index(value)]
