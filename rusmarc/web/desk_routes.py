"""The routes under `/desk/`, which only the page uses."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, get_args

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from rusmarc.api.preview import Preview, preview
from rusmarc.jobs.desk.box import turned
from rusmarc.jobs.desk.desk import Desk, Kind, NotNowError, Step
from rusmarc.jobs.desk.folders import discard
from rusmarc.jobs.desk.questions import SHOWN
from rusmarc.jobs.desk.results import LogFormat, Wanted
from rusmarc.jobs.desk.uploads import Role, Upload, plain_name
from rusmarc.messages import ConfigError, Message
from rusmarc.review.typed import irbis_spelling
from rusmarc.web import desk_views as views
from rusmarc.web.guard import UPLOADS
from rusmarc.web.requests import (
    NOT_FOUND,
    RefusedError,
    json_body,
    json_reply,
    number_of,
    one_of,
    text_of,
    texts_of,
)

Given = Mapping[str, Any]  # a request's query or body, and the parts of its path
Handler = Callable[[Desk, Given], views.View | Response | None]  # None: the reply is the state

_MOST_ITEMS = 500
_LONGEST_TEXT = 10_000  # no field is longer
_TOO_LONG = Message("The text is too long for one field.", "Слишком длинный текст для одного поля.")
_ONE_KEY = Message(
    "A typed answer is given to one proposal at a time.",
    "Свой вариант можно вписать только для одного предложения.",
)
_STALE = Message(
    "The decisions have changed. Prepare the files again.",
    "Решения изменились. Подготовьте файлы заново.",
)


def desk_routes(desk: Desk) -> list[Route]:
    def route(method: str, path: str, handler: Handler, **fixed: str) -> Route:
        def answer(given: Given) -> Response:
            with desk.lock:
                desk.catch_up()
                reply = handler(desk, given) or views.state(desk)
            return reply if isinstance(reply, Response) else json_reply(reply)

        async def endpoint(request: Request) -> Response:
            given = await json_body(request) if method in ("POST", "PUT") else request.query_params
            return await run_in_threadpool(answer, {**given, **request.path_params, **fixed})

        return Route(f"/desk/{path}", endpoint, methods=[method])

    async def upload(request: Request) -> Response:
        return await _upload(desk, request)

    routes = [
        route("GET", "state", lambda desk, given: None),
        Route(UPLOADS, upload, methods=["POST"]),
        route("DELETE", "files", lambda desk, given: desk.remove([u.id for u in desk.uploads])),
        route("DELETE", "files/{id}", lambda desk, given: desk.remove([given["id"]])),
        route("POST", "read", lambda desk, given: desk.read()),
        route("POST", "names", lambda desk, given: desk.find_variants()),
        route("POST", "stop", lambda desk, given: desk.stop()),
        route("POST", "undo", _undo),
        route("POST", "result", _make_result),
        route("GET", "result/{id}", _download),
        route("GET", "decisions", _decisions),
        route("PUT", "settings", Desk.choose),
        route("POST", "box", _box),
    ]
    for kind in get_args(Kind):
        routes += [
            route("GET", kind, _list, kind=kind),
            route("GET", f"{kind}/groups", _groups, kind=kind),
            route("GET", f"{kind}/books", _books, kind=kind),
            route("POST", f"{kind}/rows", _rows, kind=kind),
            route("POST", f"{kind}/count", _count, kind=kind),
            route("POST", f"{kind}/decide", _decide, kind=kind),
            route("POST", f"{kind}/preview", _preview, kind=kind),
        ]
    return routes


async def _upload(desk: Desk, request: Request) -> Response:
    given = request.query_params
    role = one_of(given, "role", get_args(Role)) if "role" in given else None
    desk.check_idle()
    path = desk.copies.new_path()

    def take() -> Response:
        upload = Upload(path, plain_name(given.get("name", "")), path.stat().st_size)
        upload = upload.examined(role, desk.reading)
        with desk.lock:
            desk.add(upload)
            return json_reply(views.state(desk))

    try:
        with path.open("xb") as file:
            async for chunk in request.stream():
                file.write(chunk)
        return await run_in_threadpool(take)
    except BaseException:
        discard(path)
        raise


def _groups(desk: Desk, given: Given) -> views.View:
    return {"groups": views.groups(desk, desk.questions(given["kind"]), _typed(given, "q", ""))}


def _list(desk: Desk, given: Given) -> views.View:
    questions = desk.questions(given["kind"])
    show = one_of(given, "show", list(SHOWN), "all")
    rows = questions.find(given.get("group"), _typed(given, "q", ""), show)
    offset, limit = number_of(given, "offset", 0), min(number_of(given, "limit", 50), _MOST_ITEMS)
    shown = views.items(desk, questions, rows[offset : offset + limit])
    return {"total": len(rows), "offset": offset, "items": shown}


def _books(desk: Desk, given: Given) -> views.View:
    questions = desk.questions(given["kind"])
    subject = questions.subjects[questions.rows_of([text_of(given, "key")])[0]]
    return {"books": [book._asdict() for book in subject.books]}


def _rows(desk: Desk, given: Given) -> views.View:
    questions = desk.questions(given["kind"])
    rows = questions.rows_of(texts_of(given, "keys")[:_MOST_ITEMS])
    return {"items": views.items(desk, questions, rows), "state": views.state(desk)}


def _count(desk: Desk, given: Given) -> views.View:
    """What an answer to a group would touch."""
    rows, excepted = _group_rows(desk, given)
    stamp = desk.questions(given["kind"]).stamp(rows)
    return {"count": len(rows), "excepted": excepted, "stamp": stamp}


def _group_rows(desk: Desk, given: Given) -> tuple[list[int], int]:
    """The rows less exceptions, and how many were excepted."""
    questions = desk.questions(given["kind"])
    # A whole group never overrules an answer that she gave to one of its rows.
    show = "decided" if given.get("answer") == "open" else "open"
    group = text_of(given, "group")
    found = questions.find(group, _typed(given, "q", ""), show)
    excepted = set(texts_of(given, "except"))  # some may be of other files or settings
    rows = [row for row in found if questions.subjects[row].key not in excepted]
    return rows, len(found) - len(rows)


def _decide(desk: Desk, given: Given) -> views.View:
    kind: Kind = given["kind"]
    questions = desk.questions(kind)
    answer = one_of(given, "answer", ("yes", "no", "open", "typed"))
    if "keys" in given:
        rows = questions.rows_of(texts_of(given, "keys"))
    else:
        rows = _group_rows(desk, given)[0]
    if "stamp" in given:
        questions.check_seen(rows, text_of(given, "stamp"))
    if answer == "open":
        return _taken(desk, desk.reopen(kind, rows))
    if answer != "typed":
        return _taken(desk, desk.decide(kind, rows, "yes" if answer == "yes" else "no"))
    if len(rows) != 1:
        raise ConfigError(_ONE_KEY)
    typed = _previewed(desk, given, rows[0])
    if not typed.decision:
        raise ConfigError(typed.error or _ONE_KEY)
    return _taken(desk, desk.decide_typed(kind, rows[0], typed.decision))


def _undo(desk: Desk, given: Given) -> views.View:
    return _taken(desk, desk.undo(text_of(given, "step", "")))


def _taken(desk: Desk, step: Step) -> views.View:
    shown = []
    with suppress(NotNowError, ConfigError):  # the variants may have been found anew since
        questions = desk.questions(step.kind)
        shown = views.items(desk, questions, questions.rows_of(step.keys[:_MOST_ITEMS]))
    about = {"step": step.id, "kind": step.kind, "count": len(step.keys)}
    return {**about, "items": shown, "state": views.state(desk)}


def _preview(desk: Desk, given: Given) -> views.View:
    row = desk.questions(given["kind"]).rows_of([text_of(given, "key")])[0]
    typed = _previewed(desk, given, row)
    stored = typed.decision and irbis_spelling(typed.decision, typed.field)
    return {**views.checked_text(typed, desk.language), "stored": stored}


def _previewed(desk: Desk, given: Given, row: int) -> Preview:
    subject = desk.questions(given["kind"]).subjects[row]
    return preview(subject, _typed(given, "text"), settings=desk.settings)


def _box(desk: Desk, given: Given) -> views.View:
    answer = turned(_typed(given, "text"), desk.settings)
    return views.checked_text(answer, desk.language, "given", "fixed", "fixed_heading")


def _typed(given: Given, key: str, default: str | None = None) -> str:
    if len(text := text_of(given, key, default)) > _LONGEST_TEXT:
        raise ConfigError(_TOO_LONG)
    return text


def _make_result(desk: Desk, given: Given) -> None:
    log: LogFormat = one_of(given, "log", get_args(LogFormat), "xlsx")
    desk.make_result(one_of(given, "what", get_args(Wanted)), log)


def _download(desk: Desk, given: Given) -> Response:
    files = desk.result.files if desk.result else []
    if (number := number_of(given, "id", 0)) >= len(files):
        raise RefusedError(404, NOT_FOUND)
    if desk.result_stale:  # another tab may still offer it
        raise NotNowError(_STALE)
    file = files[number]
    return FileResponse(file.path, media_type="application/octet-stream", filename=file.name)


def _decisions(desk: Desk, given: Given) -> Response:
    path = desk.decisions_path
    return Response(
        path.read_bytes() if path.exists() else b"",
        headers={"Content-Disposition": 'attachment; filename="decisions.jsonl"'},
        media_type="application/octet-stream",
    )
