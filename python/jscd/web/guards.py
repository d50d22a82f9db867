"""Who may see the page, and who may send."""

import ipaddress
import secrets
import socket
from collections.abc import Awaitable, Callable
from contextlib import suppress

from aiohttp import web

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob: data:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
}
"""With these, a browser lets no other site frame the page or load anything from it."""

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


class Guard:
    """Anything but a GET needs the token. With no address to `listen` on, the page is given it."""

    def __init__(self, listen: str | None) -> None:
        self.token, self.is_shared = secrets.token_urlsafe(16), listen is not None
        host = socket.gethostname().lower()
        own = {host, f"{host}.local", listen.lower()} if listen is not None else set()
        self._names = {"localhost", *own}

    def may_control(self, request: web.Request) -> bool:
        """Whether it has the token."""
        given = request.headers.get("X-Token", "").encode(errors="replace")
        return secrets.compare_digest(given, self.token.encode())

    def check(self, request: web.Request) -> None:
        """Raises the refusal, if there is one."""
        if not self._is_ours(host := request.headers.get("Host", "")):
            raise web.HTTPMisdirectedRequest(text="this station does not go by that name")
        is_foreign = request.headers.get("Origin", f"http://{host}").partition("://")[2] != host
        is_embedded = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        if is_foreign or (is_embedded and request.path != "/"):
            raise web.HTTPForbidden(text="another site may not use this station")
        if request.method not in ("GET", "HEAD") and not self.may_control(request):
            raise web.HTTPForbidden(text="this needs the link that the station printed")

    def _is_ours(self, host: str) -> bool:
        """Another site can make a name of its own lead here, but not an address."""
        name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
        with suppress(ValueError):
            return bool(ipaddress.ip_address(name))
        return name.lower() in self._names
