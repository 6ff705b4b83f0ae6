"""What every request must pass before any route sees it, and the headers of every reply."""

import hashlib
from collections.abc import Callable, Collection
from hmac import compare_digest
from urllib.parse import urlsplit

import anyio
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from rusmarc.jobs.desk.desk import NotNowError
from rusmarc.jobs.desk.work import explained
from rusmarc.messages import Language, Message, RusmarcError
from rusmarc.web.requests import RefusedError, json_reply

MOST_UPLOAD = 4 * 2**30  # of one file given to the page
MOST_BODY = 16 * 2**20  # of any other request
UPLOADS = "/desk/files"

_SECONDS_TO_LINGER = 2
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",  # the page's address holds the token
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_NO_TOKEN = Message(
    "The token is missing or out of date. Open the address that rusmarc printed as it started.",
    "Ключ доступа не указан или устарел. Откройте адрес, который rusmarc вывел при запуске.",
)
_FOREIGN_HOST = Message(
    "The Host header does not name this server.", "В заголовке Host указан не этот сервер."
)
_FOREIGN_ORIGIN = Message(
    "Requests from another site's pages are not served.",
    "Запросы со страниц других сайтов не принимаются.",
)
_TOO_LARGE = Message(
    "It is larger than {size} MB, which is the limit.", "Превышен допустимый объем: {size} МБ."
)


def static_folder(token: str) -> str:
    """Where the page's scripts are served. Only who has the token can know it.

    A cookie would not do: a browser sends it to every port of the host.
    """
    return "/static/" + hashlib.sha256(token.encode()).hexdigest()[:32]


class Guard:
    def __init__(
        self,
        app: ASGIApp,
        token: str,
        hosts: Collection[str],
        language: Callable[[Request], Language],
    ) -> None:
        """`hosts` are the server's names, beside the address that a request has come to."""
        self._app, self._token, self._hosts, self._language = app, token, hosts, language
        self._static = static_folder(token) + "/"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = Request(scope)
        most = MOST_UPLOAD if scope["path"] == UPLOADS else MOST_BODY
        too_large = RefusedError(413, _TOO_LARGE.fill(size=most // 2**20))
        received, is_whole, has_replied = 0, False, False

        async def counting() -> Event:
            nonlocal received, is_whole
            event = await receive()
            received += len(event.get("body", b""))
            is_whole = not event.get("more_body")
            if received > most:
                raise too_large
            return event

        async def sending(event: Event) -> None:
            nonlocal has_replied
            if event["type"] == "http.response.start":
                has_replied = True
                MutableHeaders(scope=event).update(_HEADERS)
            elif not (event.get("more_body") or is_whole) and scope["method"] != "GET":
                # Closing on a caller who is still sending would lose it the reply.
                await send({**event, "more_body": True})
                with anyio.move_on_after(_SECONDS_TO_LINGER):
                    while (await receive()).get("more_body"):
                        pass
                event = {"type": "http.response.body"}
            await send(event)

        try:
            self._admit(request)
            if int(request.headers.get("content-length", 0)) > most:
                raise too_large
            await self._app(scope, counting, sending)
        except ClientDisconnect:
            pass
        except Exception as error:
            if not has_replied:
                await self._refuse(request, error, sending)

    def _admit(self, request: Request) -> None:
        host = request.headers.get("host", "").lower()
        local = (request.scope.get("server") or ("",))[0]
        if _name_in(host) not in (local, *self._hosts):
            raise RefusedError(403, _FOREIGN_HOST)
        if request.headers.get("origin", f"http://{host}").lower() != f"http://{host}":
            raise RefusedError(403, _FOREIGN_ORIGIN)
        scheme, _, given = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and _same(given.strip(), self._token):
            return
        # A browser that follows a link can send no header.
        if request.method in ("GET", "HEAD") and (
            _same(request.query_params.get("token", ""), self._token)
            or _same(request.scope["path"][: len(self._static)], self._static)
        ):
            return
        raise RefusedError(401, _NO_TOKEN)

    async def _refuse(self, request: Request, error: Exception, send: Send) -> None:
        status = _status_of(error)
        text = explained(error).say(self._language(request))
        if request.method == "GET" and "text/html" in request.headers.get("accept", ""):
            reply: Response = PlainTextResponse(text, status)  # a person will read it
        else:
            reply = json_reply({"error": text}, status)
        if status == 401:
            reply.headers["WWW-Authenticate"] = "Bearer"
        await reply(request.scope, request.receive, send)


def _status_of(error: Exception) -> int:
    if isinstance(error, RefusedError):
        return error.status
    if isinstance(error, NotNowError):
        return 409
    return 400 if isinstance(error, RusmarcError) else 500


def _name_in(host: str) -> str | None:
    try:
        address = urlsplit(f"//{host}")
        _ = address.port  # raises if it is no number
    except ValueError:
        return None
    return address.hostname if address.netloc == host and "@" not in host else None


def _same(given: str, secret: str) -> bool:
    return compare_digest(given.encode(errors="replace"), secret.encode())
