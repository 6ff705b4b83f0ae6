"""The routes under `/api/`: a command's job on a request's body, with its rows as the reply."""

import io
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from tempfile import SpooledTemporaryFile
from typing import IO, Any, BinaryIO, NamedTuple, get_args

import anyio
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from rusmarc.access_points.definitions import DIALECTS
from rusmarc.access_points.parse import TAGS
from rusmarc.access_points.style import STANDARDS, Names, Qualifiers
from rusmarc.jobs.audit import audit_files
from rusmarc.jobs.checking import keeping_engines
from rusmarc.jobs.desk.uploads import named
from rusmarc.jobs.fix import fix_files
from rusmarc.jobs.headings import report_headings
from rusmarc.jobs.parse import report_fields
from rusmarc.jobs.run import Summary
from rusmarc.messages import Language, Message, RusmarcError
from rusmarc.names.authorities import Authorities
from rusmarc.records.formats.table import INPUT_FORMATS, OUTPUT_FORMATS
from rusmarc.reports.findings import CHANGE_COLUMNS, FINDING_COLUMNS
from rusmarc.reports.headings import HEADINGS, PARSED
from rusmarc.review.decisions import Decisions
from rusmarc.settings import Settings
from rusmarc.web.requests import RefusedError, as_json, one_of

MOST_REPLY = 128 * 2**20  # of the rows, and of the records: a small archive may hold any number
_MOST_ERRORS = 10_000
_IN_MEMORY = 2**20
_AT_ONCE = 8

_UNKNOWN = Message(
    "“{key}” is not an option of this route. It takes: {keys}.",
    "У этого запроса нет параметра «{key}». Возможные параметры: {keys}.",
)
_TOO_MUCH = Message(
    "The reply would be too large. Send fewer records at a time, or use the command.",
    "Слишком большой объем ответа. Передавайте записи частями или воспользуйтесь командой.",
)
_PACKED = Message(
    "Send the headings as plain text, one a line.",
    "Передайте заголовки простым текстом, по одному в строке.",
)


class Option(NamedTuple):
    """A query parameter. It is named as the command's flag is, with `_` for `-`."""

    about: str
    values: tuple[str, ...] = ()  # any text, if there are none


FLAG = ("true", "false")
OPTIONS = {
    "lang": Option("The language of messages.", get_args(Language)),
    "standard": Option("The standard to follow.", STANDARDS),
    "encoding": Option("The body's character set, such as cp1251, if it is not to be guessed."),
    "from": Option("The body's format, if it is not to be guessed.", tuple(INPUT_FORMATS)),
    "names": Option("Forenames in full, or initials.", get_args(Names)),
    "qualifiers": Option("What goes in brackets.", get_args(Qualifiers)),
    "main": Option("Only each record's main heading.", FLAG),
    "embedded": Option("Also the names of linked items.", FLAG),
    "subjects": Option("Also names as subjects.", FLAG),
    "as_is": Option("Mend no fault and spell out no abbreviation.", FLAG),
    "select": Option("Run only these rules, with commas between."),
    "ignore": Option("Leave these rules out."),
    "dialect": Option("Judge every record as this.", tuple(DIALECTS)),
    "unsafe": Option("Also make the fixes that need a look.", FLAG),
    "to": Option("The format of `data`, if not the body's.", tuple(OUTPUT_FORMATS)),
    "to_encoding": Option("The character set of `data`, if not the body's."),
    "tag": Option("The tag of every field, if it is not to be guessed.", tuple(TAGS)),
}
_SETTINGS = ("lang", "standard", "names", "qualifiers", "select", "ignore", "dialect")
_COMMON = ("lang", "standard", "encoding")
_RULES = (*_COMMON, "from", "select", "ignore", "dialect")


@dataclass(frozen=True)
class Library:
    """What the server was started with. Each request begins from these."""

    settings: Settings
    decisions: Decisions | None
    authorities: Authorities | None
    reading: Mapping[str, str | None]  # `from_format` and `encoding`


class Operation(NamedTuple):
    about: str
    options: tuple[str, ...]
    columns: Sequence[str]  # the keys of a row
    # Of the body, a stream for the rows, one for the records, and the job's keywords.
    job: Callable[..., Summary]
    checks: bool = False  # it follows the decisions and the authority file


def _headings(body: BinaryIO, rows: BinaryIO, data: BinaryIO, **keywords: Any) -> Summary:
    return report_headings(body, rows, **keywords)


def _audit(body: BinaryIO, rows: BinaryIO, data: BinaryIO, **keywords: Any) -> Summary:
    return audit_files(body, rows, **keywords)


def _fix(body: BinaryIO, rows: BinaryIO, data: BinaryIO, **keywords: Any) -> Summary:
    return fix_files(body, data, log=rows, **keywords)


def _parse(body: BinaryIO, rows: BinaryIO, data: BinaryIO, **keywords: Any) -> Summary:
    text = body.read()
    if text.startswith((b"\x1f\x8b", b"PK\x03\x04")):  # a list is unpacked whole, in memory
        raise RefusedError(400, _PACKED)
    return report_fields((), rows, file=named(io.BytesIO(text), body.name), **keywords)


OPERATIONS = {
    "headings": Operation(
        "The heading of each name field.",
        (*_COMMON, "from", "names", "qualifiers", "main", "embedded", "subjects", "as_is"),
        HEADINGS.columns,
        _headings,
    ),
    "audit": Operation(
        "The faults in the name fields.", _RULES, FINDING_COLUMNS, _audit, checks=True
    ),
    "fix": Operation(
        "The records with their name fields corrected, and the changes.",
        (*_RULES, "unsafe", "to", "to_encoding"),
        CHANGE_COLUMNS,
        _fix,
        checks=True,
    ),
    "parse": Operation(
        "The field for each typed heading.", (*_COMMON, "tag"), PARSED.columns, _parse
    ),
}


class _Limited(io.BytesIO):
    def write(self, data: Any) -> int:
        if self.tell() > MOST_REPLY:
            raise RefusedError(413, _TOO_MUCH)
        return super().write(data)


def api_routes(library: Library) -> list[Route]:
    threads = anyio.CapacityLimiter(_AT_ONCE)  # its own, so that the page never waits for one

    def route(name: str) -> Route:
        async def endpoint(request: Request) -> Response:
            keywords = _keywords(request, OPERATIONS[name], library)
            with SpooledTemporaryFile(_IN_MEMORY) as body:
                async for chunk in request.stream():
                    body.write(chunk)
                body.seek(0)
                reply = await anyio.to_thread.run_sync(
                    _reply, name, body, keywords, limiter=threads
                )
            return Response(reply, media_type="application/json")

        return Route(f"/api/{name}", endpoint, methods=["POST"])

    return [route(name) for name in OPERATIONS]


def _keywords(request: Request, operation: Operation, library: Library) -> dict[str, Any]:
    query = request.query_params
    given: dict[str, Any] = {}
    for key in query:
        if key not in operation.options:
            raise RefusedError(400, _UNKNOWN.fill(key=key, keys=", ".join(operation.options)))
        values = OPTIONS[key].values
        text = one_of(query, key, values) if values else ",".join(query.getlist(key))
        given["from_format" if key == "from" else key] = text == "true" if values is FLAG else text
    chosen = {key: given.pop(key) for key in _SETTINGS if key in given}
    settings = replace(library.settings, **chosen) if chosen else library.settings
    if operation.checks:
        given |= {"decisions": library.decisions, "authorities": library.authorities}
    return {**library.reading, **given, "settings": settings}


def _reply(name: str, body: IO[bytes], keywords: dict[str, Any]) -> bytes:
    language: Language = keywords["settings"].lang or "en"
    rows, data = _Limited(), _Limited()
    errors: list[dict[str, object]] = []

    def keep(error: RusmarcError) -> None:
        if len(errors) == _MOST_ERRORS:
            raise RefusedError(413, _TOO_MUCH)
        where = {"record": "position", "offset": "offset", "id": "id"}
        found = {key: getattr(error, attribute, None) for key, attribute in where.items()}
        errors.append({**found, "message": error.message.say(language)})

    keeping_engines.set(True)
    summary = OPERATIONS[name].job(
        named(body, "-"), rows, data, format="jsonl", jobs=1, on_error=keep, **keywords
    )
    parts = {
        "rows": b"[" + rows.getvalue().rstrip(b"\n").replace(b"\n", b",") + b"]",
        "errors": as_json(errors),
        "notes": as_json([note.say(language).strip() for note in summary.notes]),
    }
    if name == "fix":
        parts["data"] = b'"' + b64encode(data.getvalue()) + b'"'
    return b"{" + b",".join(b'"%b":%b' % (key.encode(), v) for key, v in parts.items()) + b"}"
