"""Running the server."""

import asyncio
import socket
from collections.abc import Callable

from aiohttp import web

from jscd.errors import InputError
from jscd.station.desk.desk import Desk
from jscd.web.guards import Guard
from jscd.web.server import application

_LOOPBACK, _EVERYWHERE = "127.0.0.1", ("0.0.0.0", "::")
_WAIT_SECONDS, _CLOSING_SECONDS = 0.2, 0.5


def serve(
    desk: Desk,
    listen: str | None,
    port: int,
    on_ready: Callable[[str, str], None],
    is_stopped: Callable[[], bool],
) -> None:
    """Until it is stopped. `on_ready` is given the link to watch by, and the one to send by."""
    host, guard = listen or _LOOPBACK, Guard(listen)
    try:
        listening = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise InputError(
            f"it cannot listen on {host}:{port}: {cause}; give another --port or --listen"
        ) from None
    name = socket.gethostname() if host in _EVERYWHERE else f"[{host}]" if ":" in host else host
    link = f"http://{name}:{listening.getsockname()[1]}/"

    async def run() -> None:
        runner = web.AppRunner(application(desk, guard), access_log=None)
        await runner.setup()
        await web.SockSite(runner, listening, shutdown_timeout=_CLOSING_SECONDS).start()
        on_ready(link, f"{link}#{guard.token}" if guard.is_shared else link)
        while not is_stopped():
            await asyncio.sleep(_WAIT_SECONDS)
        desk.stop()
        await runner.cleanup()

    with listening:
        desk.open()
        try:
            asyncio.run(run())
        finally:
            desk.close()
