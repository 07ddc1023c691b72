"""The server behind the page. It listens on the loopback address alone, and opens no file that a request names."""

import base64
import json
import secrets
import socket
import threading
import webbrowser
from collections.abc import Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from jointlab import api
from jointlab.analytic.errors import InputError, SolveError
from jointlab.reading import case_files, text
from jointlab.reading.cases import Source
from jointlab.showing import reports
from jointlab.web import forms, worker
from jointlab.web.guard import Guard

STATIC = {
    "/": ("page.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
}
Handler = Callable[[Request], Awaitable[Response]]


def _upload(sent: dict[str, Any]) -> tuple[str, bytes]:
    """Its name is only ever shown."""
    try:
        return str(sent["name"])[:200], base64.b64decode(sent["content"], validate=True)
    except (KeyError, TypeError, ValueError):
        raise InputError("the file did not arrive whole; try again") from None


class Page:
    """Each of its public methods answers a POST of JSON to /api/ and its name."""

    ACTIONS = ("start", "example", "open", "preview", "solve", "calibrate", "job", "save")

    def __init__(self, case: Path | None) -> None:
        self._case, self._drawing = case, threading.Lock()
        self._first = api.example("press_fit")
        self._files = frozenset[str]()
        if case:
            self._first = text.decode(text.read_bytes(case, case_files.MAX_CASE_BYTES), str(case))
            forms.form_of(self._first, str(case))
            with suppress(InputError):  # the page will show the fault at its field
                self._files = frozenset(Source.of(case).read()[0].named)
        self.worker = worker.Worker()

    def _source(self, sent: dict[str, Any]) -> Source:
        return Source(forms.data_of(sent.get("case")), self._case, files=self._files)

    def start(self, sent: dict[str, Any]) -> Any:
        titles = api.models() | {f"custom/{name}": f"Custom: {title}" for name, title in api.gallery().items()}
        return {"joints": titles, "form": forms.form_of(self._first, "the case")}

    def example(self, sent: dict[str, Any]) -> Any:
        return forms.form_of(api.example(str(sent.get("joint"))), "the example")

    def open(self, sent: dict[str, Any]) -> Any:
        name, content = _upload(sent)
        if len(content) > case_files.MAX_CASE_BYTES:
            raise InputError(f"{name}: larger than the limit of 1 MB for a case")
        return forms.form_of(text.decode(content, name), name)

    def preview(self, sent: dict[str, Any]) -> Any:
        self.worker.cancel()
        source = self._source(sent)
        with self._drawing:
            return {"page": reports.preview(api.analysed(source, source.check(), fe=False)).decode()}

    def _submitted(self, work: Callable[..., bytes], *arguments: Any) -> Any:
        self.worker.submit(name := secrets.token_urlsafe(12), work, *arguments)
        return {"job": name}

    def solve(self, sent: dict[str, Any]) -> Any:
        return self._submitted(worker.solve, self._source(sent))

    def calibrate(self, sent: dict[str, Any]) -> Any:
        options = {"fe": bool(sent.get("fe")), "identify": str(sent.get("identify") or "").replace(",", " ").split()}
        return self._submitted(worker.calibrate, self._source(sent), *_upload(sent), options)

    def job(self, sent: dict[str, Any]) -> Any:
        job = self.worker.jobs.get(str(sent.get("job")), worker.Job("cancelled"))
        return {
            "state": job.state,
            "words": job.words,
            "errors": forms.by_key(InputError(job.words)) * (job.state == "failed"),
        }

    def save(self, sent: dict[str, Any]) -> Any:
        data = forms.data_of(sent.get("case"))
        return {"text": sent["case"].get("text") or forms.as_toml(data)}


def _posted(action: Callable[[dict[str, Any]], Any]) -> Handler:
    async def handle(request: Request) -> Response:
        try:
            sent = json.loads(await request.body())
        except (ValueError, RecursionError):
            sent = None
        if not isinstance(sent, dict):
            return PlainTextResponse("Send a JSON object.", 400)
        try:
            return JSONResponse(await run_in_threadpool(action, sent))
        except (InputError, SolveError) as error:
            return JSONResponse({"errors": forms.by_key(error)})

    return handle


def _static(name: str, kind: str) -> Handler:
    async def handle(request: Request) -> Response:
        return Response((Path(__file__).parent / "static" / name).read_bytes(), media_type=kind)

    return handle


def application(page: Page, port: int) -> Guard:
    async def report(request: Request) -> Response:
        job = page.worker.jobs.get(request.path_params["job"])
        return (
            HTMLResponse(job.report)
            if job and job.report
            else PlainTextResponse("That report is gone; solve again.", 404)
        )

    routes = [Route(path, _static(*file)) for path, file in STATIC.items()]
    routes += [Route(f"/api/{name}", _posted(getattr(page, name)), methods=["POST"]) for name in Page.ACTIONS]
    return Guard(Starlette(routes=[*routes, Route("/report/{job}", report)]), port)


def serve(case: Path | None, port: int, browser: bool) -> None:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(f"--port {port}: {error.strerror}; choose another, or 0 for any") from None
    with listener:
        port, page = listener.getsockname()[1], Page(case)
        try:
            print(f"The page is at http://127.0.0.1:{port}/ until you press Ctrl+C.", flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=(f"http://127.0.0.1:{port}/",), daemon=True).start()
            settings = uvicorn.Config(application(page, port), log_level="warning", lifespan="off", ws="none")
            with suppress(KeyboardInterrupt):
                uvicorn.Server(settings).run([listener])
        finally:
            page.worker.stop()
