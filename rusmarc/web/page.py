"""The page and its scripts. A request picks from a list of files, and never names a path."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

import rusmarc.reports.html
from rusmarc.jobs.desk.desk import Desk
from rusmarc.web.requests import NOT_FOUND, RefusedError

_OWN = Path(__file__).with_name("static")
_REPORTS = Path(rusmarc.reports.html.__file__).with_name("assets")
# Windows keeps its own table of types, in which a script is often plain text.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def page_routes(desk: Desk, static: str) -> list[Route]:
    files = {path.name: path for path in _OWN.glob("*") if path.suffix in _TYPES}
    files |= {f"report/{path.name}": path for path in _REPORTS.glob("*") if path.suffix in _TYPES}

    def page(request: Request) -> Response:
        text = (_OWN / "index.html").read_text(encoding="utf-8")
        text = text.replace("{{static}}", static).replace("{{lang}}", desk.language)
        return Response(text, media_type="text/html")

    def asset(request: Request) -> Response:
        if not (path := files.get(request.path_params["name"])):
            raise RefusedError(404, NOT_FOUND)
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    return [Route("/", page), Route(static + "/{name:path}", asset)]
