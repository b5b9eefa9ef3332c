"""The therapist's server: on loopback only, behind the token of its launch link."""

import secrets
import socket
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse, Response

from streams.errors import WingbeatError, log
from wingbeat.clinic.actions import actions
from wingbeat.clinic.caseload import Caseload
from wingbeat.clinic.downloads import downloads
from wingbeat.clinic.filing import file_rightly
from wingbeat.clinic.guard import guard
from wingbeat.clinic.import_page import import_page
from wingbeat.clinic.importing import remove_abandoned_uploads
from wingbeat.clinic.keys import key_routes
from wingbeat.clinic.level_page import level_page
from wingbeat.clinic.live_page import live_page
from wingbeat.clinic.network_page import network_page
from wingbeat.clinic.pages import FILES, render
from wingbeat.clinic.progress.routes import progress_routes
from wingbeat.clinic.questions import Question
from wingbeat.clinic.record_page import record_page
from wingbeat.clinic.standing_page import standing_page
from wingbeat.clinic.views import views
from wingbeat.system.failures import sentence

ROUTES = (
    views,
    actions,
    downloads,
    progress_routes,
    live_page,
    network_page,
    record_page,
    level_page,
    import_page,
    key_routes,
    standing_page,
)
TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows' registry often has these wrong


def create_app(caseload: Caseload, token: str, port: int) -> FastAPI:
    """The pages, the actions and the guard before them."""
    app = FastAPI(openapi_url=None)
    app.middleware("http")(guard(token, port))
    for routes in ROUTES:
        app.include_router(routes(caseload))

    @app.get("/static/{name}")
    def static(name: str) -> Response:
        return (
            FileResponse(FILES[name], media_type=TYPES.get(FILES[name].suffix))
            if name in FILES
            else Response(None, 404)
        )

    @app.exception_handler(WingbeatError)
    @app.exception_handler(OSError)
    def tell(request: Request, error: Exception) -> Response:
        if isinstance(error, Question):
            question = {"key": error.key, "choices": list(error.choices.items())}
            return JSONResponse({"message": str(error), "failed": True, "question": question}, 400)
        if request.method == "POST":
            return JSONResponse({"message": str(error), "failed": True}, 400)
        return HTMLResponse(render("base", problems=[str(error)]), 400)

    @app.exception_handler(Exception)
    def tell_fault(request: Request, error: Exception) -> Response:
        log.error("One of the therapist's pages failed", exc_info=error)
        response = tell(request, WingbeatError(sentence(error)))
        response.status_code = 500
        return response

    return app


@contextmanager
def serving(port: int = 0, extra: Sequence[Path] = (), quit: threading.Event | None = None) -> Iterator[str]:
    """Serve from a thread and give the launch link. Leaving closes any live recording properly.

    The pages' Quit button sets `quit`, at which the caller should leave.
    """
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise WingbeatError(f"Port {port} cannot be used ({error.strerror}). Leave out --port.") from error
    port, token, caseload = listener.getsockname()[1], secrets.token_urlsafe(24), Caseload(extra, quit)
    remove_abandoned_uploads()
    app = create_app(caseload, token, port)
    config = uvicorn.Config(
        app, log_config=None, access_log=False, ws="none", lifespan="off", timeout_graceful_shutdown=3
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), name="review", daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{port}/?token={token}"
    finally:
        server.should_exit = True
        thread.join()
        listener.close()
        caseload.stop_imports()
        recording = caseload.live.path
        try:
            caseload.live.close()
        finally:
            if recording:
                file_rightly(recording, caseload.profiles()[0])
