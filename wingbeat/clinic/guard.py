"""Keeps everyone but the therapist's own browser tab away from the server: other users, and other web sites."""

import secrets
from collections.abc import Awaitable, Callable

from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response

Next = Callable[[Request], Awaitable[Response]]
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
    "frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def guard(token: str, port: int) -> Callable[[Request, Next], Awaitable[Response]]:
    """Middleware. The launch link's token becomes a cookie; the Host check defeats DNS rebinding."""
    hosts, cookie = (f"127.0.0.1:{port}", f"localhost:{port}"), f"wingbeat-{port}"

    def right(given: str) -> bool:
        return secrets.compare_digest(given.encode(errors="replace"), token.encode())

    async def check(request: Request, call_next: Next) -> Response:
        host, reading = request.headers.get("host"), request.method in ("GET", "HEAD")
        origin = request.headers.get("origin", f"http://{host}" if reading else None)
        response: Response
        if host not in hosts or origin != f"http://{host}":
            response = PlainTextResponse("This request did not come from Wingbeat's own pages.", 403)
        elif reading and right(request.query_params.get("token", "")):
            response = RedirectResponse("/", 303)
            response.set_cookie(cookie, token, httponly=True, samesite="strict")
        elif not right(request.cookies.get(cookie, "")):
            response = PlainTextResponse("Open the link that `wingbeat review` gave when it started.", 403)
        else:
            response = await call_next(request)
        response.headers.update(HEADERS)
        response.headers["Cache-Control"] = "max-age=600" if request.url.path.startswith("/static/") else "no-store"
        return response

    return check
