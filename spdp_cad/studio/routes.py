"""What the page may ask for. No request names a file."""

from __future__ import annotations

import json
from collections.abc import Callable
from importlib import resources
from pathlib import PurePath
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from spdp_cad.errors import InputError
from spdp_cad.export.scene.frame import PageFrame
from spdp_cad.settings.edit import parse_edit
from spdp_cad.studio import linework
from spdp_cad.studio.desk import Desk, choices
from spdp_cad.studio.pointing import pointed_edit
from spdp_cad.studio.scene import scene_of
from spdp_cad.studio.store import UPLOADS

Handler = Callable[[Desk, Request, bytes], Response]
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}
_SHARED_WITH_THE_REPORT = ("viewport.js", "playback.js")


def application(desk: Desk, token: str) -> Starlette:
    files = _page_files()

    def page(*_: object) -> Response:
        return Response(
            files["index.html"].replace(b"{token}", token.encode()), 200, None, "text/html"
        )

    def static(_: Desk, request: Request, __: bytes) -> Response:
        if (name := request.path_params["name"]) not in files:
            return _json({"error": "There is no such file."}, 404)
        return Response(files[name], media_type=_TYPES[PurePath(name).suffix])

    def route(method: str, path: str, handler: Handler) -> Route:
        async def answer(request: Request) -> Response:
            return await run_in_threadpool(_answer, handler, desk, request, await request.body())

        return Route(path, answer, methods=[method])

    return Starlette(
        routes=[
            route("GET", "/", page),
            route("GET", f"/{token}/static/{{name}}", static),
            *(route(method, f"/{token}/{path}", each) for method, path, each in _ROUTES),
        ]
    )


def _page_files() -> dict[str, bytes]:
    own = resources.files("spdp_cad.studio").joinpath("static").iterdir()
    shared = map(
        resources.files("spdp_cad.export").joinpath("templates").joinpath, _SHARED_WITH_THE_REPORT
    )
    return {f.name: f.read_bytes() for f in (*own, *shared) if PurePath(f.name).suffix in _TYPES}


def _answer(handler: Handler, desk: Desk, request: Request, body: bytes) -> Response:
    try:
        return handler(desk, request, body)
    except InputError as error:
        return _json({"error": str(error)}, 409)
    except (ValueError, RecursionError) as error:
        return _json({"error": f"That cannot be done: {str(error).rstrip('.')}."}, 400)
    except Exception as error:
        return _json({"error": str(desk.explain(error))}, 500)


def _json(value: object, status: int = 200, edition: str | None = None) -> Response:
    return Response(json.dumps(value), status, {"Edition": edition or ""}, "application/json")


def _object(body: bytes) -> dict[str, Any]:
    if not isinstance(value := json.loads(body), dict):
        raise ValueError("a JSON object is needed")
    return value


def _view(desk: Desk, request: Request, _: bytes) -> Response:
    plan, part = desk.follower.shown, request.path_params["part"]
    edition = desk.editions(plan).get(part)
    if part == "drawing" and plan.drawing:
        packed = linework.packed_drawing(plan.drawing)
        return Response(packed, 200, {"Edition": edition or ""}, "application/octet-stream")
    if part == "floor" and plan.floor:
        return _json(linework.floor_view(plan.floor, plan.vehicle), edition=edition)
    return _json(scene_of(plan) if part == "scene" else None, edition=edition)


def _change(desk: Desk, _: Request, body: bytes) -> Response:
    asked, plan = _object(body), desk.follower.shown
    add, remove = asked.get("add", []), asked.get("remove", [])
    if not isinstance(add, list) or not isinstance(remove, list):
        raise ValueError("edits come in lists")
    by_number = any(isinstance(each, dict) and "curve" in each for each in add)
    if by_number and asked.get("drawing") != desk.editions(plan)["drawing"]:
        raise ValueError("the drawing has just been revised, so point at that line again")
    edits = [pointed_edit(each, plan) for each in add]
    desk.store.change(edits, list(map(parse_edit, remove)), asked.get("options", {}))
    return _json(desk.state())


def _upload(desk: Desk, request: Request, body: bytes) -> Response:
    if (option := request.path_params["option"]) not in UPLOADS:
        raise ValueError("only flows, stops and a vehicle are uploaded")
    desk.store.upload(option, request.query_params.get("name", ""), body)
    return _json(desk.state())


def _export(desk: Desk, request: Request, _: bytes) -> Response:
    name, content = desk.export(request.path_params["ending"])
    disposition = f"attachment; filename*=UTF-8''{quote(name, errors='replace')}"
    return Response(content, 200, {"Content-Disposition": disposition}, "application/octet-stream")


def _simulate(desk: Desk, _: Request, body: bytes) -> Response:
    desk.simulate(_object(body))
    return _json(desk.state())


def _traffic(desk: Desk, request: Request, _: bytes) -> Response:
    left, top, scale = map(float, request.query_params.get("frame", "").split(","))
    return _json((traffic := desk.traffic) and traffic.view(PageFrame(left, top, scale, 0, 0)))


def _doing(deed: Callable[[Desk], object]) -> Handler:
    def handler(desk: Desk, *_: object) -> Response:
        deed(desk)
        return _json(desk.state())

    return handler


_ROUTES: tuple[tuple[str, str, Handler], ...] = (
    ("GET", "choices", lambda *_: _json(choices())),
    ("GET", "state", lambda desk, *_: _json(desk.state())),
    ("GET", "view/{part}", _view),
    ("GET", "export/{ending}", _export),
    ("POST", "change", _change),
    ("POST", "upload/{option}", _upload),
    ("GET", "traffic", _traffic),
    ("POST", "simulate", _simulate),
    ("POST", "undo", _doing(lambda desk: desk.store.undo())),
    ("POST", "redo", _doing(lambda desk: desk.store.redo())),
    ("POST", "cancel", _doing(lambda desk: desk.cancel())),
    ("POST", "again", _doing(lambda desk: desk.follow(again=True))),
)
