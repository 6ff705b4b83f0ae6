"""Puts the routes together, and listens."""

import gc
import os
import re
import secrets
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ipaddress import ip_address
from typing import NoReturn
from urllib.parse import quote

import uvicorn
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.routing import Route, Router
from starlette.types import ASGIApp, Receive, Scope, Send

from rusmarc.jobs.desk.desk import Desk
from rusmarc.messages import ConfigError, Language, Message, system_reason
from rusmarc.web.api_routes import Library, api_routes
from rusmarc.web.desk_routes import desk_routes
from rusmarc.web.guard import Guard, static_folder
from rusmarc.web.openapi import description
from rusmarc.web.page import page_routes
from rusmarc.web.requests import NOT_FOUND, RefusedError, json_reply

USUAL_PORT = 7080
_SECONDS_TO_END = 1
_CANNOT_LISTEN = Message(
    "Cannot listen on {host}, port {port}: {reason}.",
    "Не удалось открыть порт {port} по адресу {host}: {reason}.",
)
_BAD_TOKEN = Message(
    "RUSMARC_TOKEN may hold only Latin letters, digits and punctuation, with no blanks.",
    "В RUSMARC_TOKEN допустимы только латинские буквы, цифры и знаки, без пробелов.",
)
_WRONG_METHOD = Message(
    "This address takes another method.", "Этот метод запроса по данному адресу не поддерживается."
)


class Server:
    def __init__(self, host: str, port: int | None) -> None:
        """With no port, the usual one is taken; or a free one, if that is in use."""
        self._token = os.environ.get("RUSMARC_TOKEN") or secrets.token_urlsafe(24)
        if not re.fullmatch("[!-~]+", self._token):
            raise ConfigError(_BAD_TOKEN)
        self._host = host
        self._socket = _listening(host, port)
        address, port = self._socket.getsockname()[:2]
        self.is_local = ip_address(address).is_loopback
        if ip_address(address).is_unspecified:
            address = "::1" if ":" in address else "127.0.0.1"
        address = f"[{address}]" if ":" in address else address
        self.url = f"http://{address}:{port}/?token={quote(self._token, safe='')}"

    @contextmanager
    def running(self, desk: Desk, library: Library) -> Iterator[threading.Thread]:
        """Serve from another thread, which leaves signals to the caller's."""
        config = uvicorn.Config(
            self._app(desk, library),
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            interface="asgi3",
            log_config=None,
            log_level="critical",
            access_log=False,  # an address may hold the token
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=60,
            timeout_graceful_shutdown=0,
        )
        gc.set_threshold(10_000)  # the other commands put collecting off, as they soon end
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([self._socket],), daemon=True)
        thread.start()
        try:
            yield thread
        finally:
            server.should_exit = True
            thread.join(_SECONDS_TO_END)

    def _app(self, desk: Desk, library: Library) -> ASGIApp:
        routes = [
            *api_routes(library),
            Route("/api/openapi.json", lambda request: json_reply(description())),
            *desk_routes(desk),
            *page_routes(desk, static_folder(self._token)),
        ]
        router = Router(routes, redirect_slashes=False, default=_not_found)

        async def app(scope: Scope, receive: Receive, send: Send) -> None:
            try:
                await router({**scope, "app": router}, receive, send)
            except HTTPException as error:
                raise RefusedError(error.status_code, _WRONG_METHOD) from None

        def language(request: Request) -> Language:
            if not request.scope["path"].startswith("/api/"):
                return desk.language
            asked = request.query_params.get("lang", library.settings.lang)
            return "ru" if asked == "ru" else "en"

        hosts = {"localhost", "127.0.0.1", "::1", self._host.lower()}
        if not self.is_local:
            hosts.add(socket.gethostname().lower())
        return Guard(app, self._token, hosts, language)


async def _not_found(scope: Scope, receive: Receive, send: Send) -> NoReturn:
    raise RefusedError(404, NOT_FOUND)


def _listening(host: str, port: int | None) -> socket.socket:
    if port is None:
        with suppress(ConfigError):
            return _listening(host, USUAL_PORT)
    try:
        # asyncio sends small replies without delay only from a socket that is known to be TCP.
        found = socket.getaddrinfo(host, port or 0, 0, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        family, kind, _, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        listener = socket.socket(family, kind, socket.IPPROTO_TCP)
        try:
            if sys.platform == "win32":
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
            else:
                listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            listener.bind(address)
            listener.listen()
        except OSError:
            listener.close()
            raise
    except (OSError, UnicodeError) as error:
        reason = system_reason(error)
        raise ConfigError(_CANNOT_LISTEN.fill(host=host, port=port or 0, reason=reason)) from None
    return listener
