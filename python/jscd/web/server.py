"""The requests that the page makes. It asks for news, so a slow browser holds up nothing."""

import asyncio
import base64
import concurrent.futures
import io
import re
import struct
import tempfile
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from aiohttp import web
from PIL import Image

from jscd import checks
from jscd.arrays import Picture
from jscd.errors import InputError
from jscd.io import album
from jscd.io.picture_files import load_picture
from jscd.station.desk.desk import Desk
from jscd.web.guards import HEADERS, Guard, Handler

MOST_PICTURE_BYTES, MOST_RECORDING_BYTES = 2**25, 2**29

_PAGE = Path(__file__).with_name("page")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_PNG, _LONGEST_SIDE = b"\x89PNG\r\n\x1a\n", 4096
_MOST_LISTED, _CHUNK, _MOST_SETTINGS_BYTES = 240, 2**16, 2**14


def application(desk: Desk, guard: Guard) -> web.Application:
    """The page and its requests."""

    @web.middleware
    async def guarded(request: web.Request, handler: Handler) -> web.StreamResponse:
        guard.check(request)
        try:
            return await handler(request)
        except InputError as error:
            raise web.HTTPBadRequest(text=str(error)) from None

    async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(HEADERS)
        response.headers.setdefault("Cache-Control", "no-cache")

    requests = _Requests(desk, guard)
    served = web.Application(middlewares=[guarded], client_max_size=_MOST_SETTINGS_BYTES)
    served.on_response_prepare.append(add_headers)
    for name in "state", "gallery", "settings":
        served.router.add_get(f"/api/{name}", getattr(requests, name))
    for name in (
        "change",
        "outline",
        "arrival",
        "send",
        "practise",
        "record",
        "tune",
        "stop",
        "decode",
    ):
        served.router.add_post(f"/api/{name}", getattr(requests, name))
    served.router.add_get("/pictures/{name}", requests.picture)
    served.router.add_get("/{name:[a-z]*(?:[.][a-z]+)?}", requests.page)
    return served


class _Requests:
    def __init__(self, desk: Desk, guard: Guard) -> None:
        self._desk, self._guard = desk, guard
        self._files = {path.name: path for path in _PAGE.iterdir() if path.suffix in _TYPES}
        # One at a time of each, so that a crowd cannot starve the receiver.
        self._coding, self._decoding, self._browsing = (asyncio.Lock() for _ in range(3))

    async def page(self, request: web.Request) -> web.Response:
        if not (path := self._files.get(request.match_info["name"] or "index.html")):
            raise web.HTTPNotFound
        return web.Response(
            body=path.read_bytes(), content_type=_TYPES[path.suffix], charset="utf-8"
        )

    async def state(self, request: web.Request) -> web.Response:
        return web.json_response(
            self._desk.state(checks.integer("row", request.query.get("row", 0), 0))
        )

    async def gallery(self, request: web.Request) -> web.Response:
        first = checks.integer("first", request.query.get("first", 0), 0)
        count = checks.integer("count", request.query.get("count", 24), 1, _MOST_LISTED)
        async with self._browsing:
            return web.json_response(await _aside(self._desk.album.page, first, count))

    async def picture(self, request: web.Request) -> web.StreamResponse:
        kept = {"Cache-Control": "max-age=86400"} if "version" in request.query else {}
        async with self._browsing:
            if not (path := await _aside(self._desk.album.path_of, request.match_info["name"])):
                raise web.HTTPNotFound
            if "small" not in request.query:
                return web.FileResponse(path, headers=kept)
            return web.Response(
                body=await _aside(album.thumbnail, path), content_type="image/jpeg", headers=kept
            )

    async def settings(self, request: web.Request) -> web.Response:
        if self._guard.is_shared and not self._guard.may_control(request):
            raise web.HTTPForbidden(text="this needs the link that the station printed")
        return web.json_response(await _aside(self._desk.settings) | {"token": self._guard.token})

    async def change(self, request: web.Request) -> web.Response:
        try:
            changes = await request.json()
        except (ValueError, LookupError, RecursionError):
            changes = None
        is_plain = isinstance(changes, dict) and all(
            isinstance(v, str | int | float) for v in changes.values()
        )
        if not is_plain:
            raise InputError("settings are a JSON object of texts and numbers")
        await _aside(self._desk.change, changes)
        return await self.settings(request)

    async def outline(self, request: web.Request) -> web.Response:
        sent = await _sent(request)
        async with self._coding:
            return web.json_response(await _aside(lambda: self._desk.rehearsal(*sent).outline()))

    async def arrival(self, request: web.Request) -> web.Response:
        sent, is_weak = await _sent(request), "weak" in request.query
        async with self._coding:
            words, picture = await _aside(lambda: self._desk.rehearsal(*sent).arrival(is_weak))
            return web.json_response({"words": words, "picture": await _aside(_as_url, picture)})

    async def send(self, request: web.Request) -> web.Response:
        return web.json_response(await _aside(self._desk.send, *await _sent(request)))

    async def practise(self, request: web.Request) -> web.Response:
        return web.json_response(await _aside(self._desk.practise, *await _sent(request)))

    async def tune(self, _request: web.Request) -> web.Response:
        return web.json_response(await _aside(self._desk.tune))

    async def stop(self, _request: web.Request) -> web.Response:
        self._desk.stop()
        return web.json_response(None)

    async def record(self, request: web.Request) -> web.Response:
        sent = await _sent(request)
        with tempfile.TemporaryDirectory() as folder:
            path = await _aside(self._desk.record, *sent, Path(folder))
            return web.Response(body=path.read_bytes(), content_type="application/octet-stream")

    async def decode(self, request: web.Request) -> web.Response:
        # A name may tell the rate. It is cut down to a plain one, in a folder that holds no other.
        name = re.sub(r"[^\w.-]", "_", request.query.get("name", ""), flags=re.ASCII)[-120:]
        async with (
            self._decoding,
            _uploaded(request, name.lstrip(".") or "recording", MOST_RECORDING_BYTES) as path,
        ):
            return web.json_response(await _aside(self._desk.decode, path))


async def _aside(work: Callable[..., Any], *given: Any) -> Any:
    """In a thread that, unlike the loop's own, does not keep the station from ending."""
    loop = asyncio.get_running_loop()
    outcome: concurrent.futures.Future[Any] = concurrent.futures.Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work(*given))
            except Exception as error:
                outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(outcome, loop=loop)


@asynccontextmanager
async def _uploaded(request: web.Request, name: str, most_bytes: int) -> AsyncIterator[Path]:
    def check(size: int) -> None:
        if size > most_bytes:
            cause = f"the file is over the limit of {most_bytes >> 20} MB"
            raise web.HTTPRequestEntityTooLarge(most_bytes, size, text=cause)

    check(request.content_length or 0)
    with tempfile.TemporaryDirectory() as folder:
        with open(path := Path(folder, name), "wb") as file:
            async for chunk in request.content.iter_chunked(_CHUNK):
                check(file.tell() + len(chunk))
                file.write(chunk)
        yield path


async def _sent(request: web.Request) -> tuple[Picture, str]:
    """The picture and its caption. The page sends only PNG, so no other decoder is exposed."""
    async with _uploaded(request, "picture.png", MOST_PICTURE_BYTES) as path:
        with open(path, "rb") as file:
            start = file.read(24).ljust(24)
        if not start.startswith(_PNG) or max(struct.unpack(">II", start[16:])) > _LONGEST_SIDE:
            raise InputError(f"a picture must be a PNG of up to {_LONGEST_SIDE} pixels a side")
        return await _aside(load_picture, path), request.query.get("caption", "")


def _as_url(picture: Picture | None) -> str | None:
    if picture is None:
        return None
    Image.fromarray(picture).save(file := io.BytesIO(), "JPEG", quality=92)
    return f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode()}"
