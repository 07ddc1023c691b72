"""The server behind the page. It listens on the loopback address alone, and opens no file that a request names."""

import base64
import json
import secrets
import socket
import threading
import webbrowser
from collections.abc import Awaitable, Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, get_args

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from jointlab import api
from jointlab.analytic.errors import InputError, SolveError
from jointlab.analytic.inputs.fields import FieldName, Take
from jointlab.reading import case_files, text
from jointlab.reading.cases import Source
from jointlab.showing import reports
from jointlab.web import forms, jobs, uploads, wording, worker
from jointlab.web.guard import Guard

FIRST_EXAMPLE = "press_fit/gear-hub"
STATIC = {
    "/": ("page.html", "text/html"),
    **{
        f"/{name}.js": (f"{name}.js", "text/javascript")
        for name in ("page", "common", "form", "part", "sheet", "tasks")
    },
    "/page.css": ("page.css", "text/css"),
}
Handler = Callable[[Request], Awaitable[Response]]


class Page:
    """Each of its public methods answers a POST of JSON to /api/ and its name."""

    ACTIONS = (
        *("start", "example", "open", "save", "drawing", "outlines", "columns"),
        *("preview", "solve", "design", "vary", "calibrate", "job"),
    )

    def __init__(self, case: Path | None) -> None:
        self._case, self._drawing = case, threading.Lock()
        self._first, served = api.example(FIRST_EXAMPLE), {}
        if case:
            self._first = text.decode(text.read_bytes(case, case_files.MAX_CASE_BYTES), str(case))
            forms.form_of(self._first, str(case))
            with suppress(InputError):  # the page will show the fault at its field
                served = {name: case.parent / name for name in Source.of(case).read()[0].named}
        self.drawings, self.worker, self._name = uploads.Drawings(served), worker.Worker(), secrets.token_urlsafe(6)

    def _source(self, sent: dict[str, Any]) -> Source:
        return Source(forms.data_of(sent.get("case")), self._case, files=self.drawings.paths)

    def start(self, sent: dict[str, Any]) -> Any:
        return {
            "joints": api.examples(),
            "form": forms.form_of(self._first, "the case"),
            "joint": None if self._case else FIRST_EXAMPLE,
            "server": self._name * bool(self._case),  # a page keeps its edits, unless another case is being served
            "materials": forms.constants(),
            "readings": {"fields": get_args(FieldName), "takes": get_args(Take)},
        }

    def example(self, sent: dict[str, Any]) -> Any:
        return forms.form_of(api.example(str(sent.get("joint"))), "the example")

    def open(self, sent: dict[str, Any]) -> Any:
        name, content = uploads.received(sent)
        if content.startswith(b"PK"):
            (name, content), *drawings = uploads.unbundled(name, content).items()
            for drawing in drawings:
                self.drawings.add(*drawing)
        if len(content) > case_files.MAX_CASE_BYTES:
            raise InputError(f"{name}: larger than the limit of 1 MB for a case")
        return forms.form_of(text.decode(content, name), name)

    def save(self, sent: dict[str, Any]) -> Any:
        """With a `bundle` too, if the case has drawings."""
        data, paths = forms.data_of(sent.get("case")), self.drawings.paths
        bodies = data["bodies"].values() if isinstance(data.get("bodies"), dict) else ()
        files, written = {}, sent["case"].get("text") or forms.as_toml(data)
        for table, key in ((t, key) for t in (data, *bodies) if isinstance(t, dict) for key in ("drawing", "mesh")):
            if isinstance(name := table.get(key), str) and name in paths:
                table[key] = uploads.plain_name(name)
                files[table[key]] = paths[name].read_bytes()
        if not files:
            return {"text": written}
        case = written if files.keys() <= paths.keys() else forms.as_toml(data)
        return {
            "text": written,
            "bundle": base64.b64encode(uploads.bundled({"case.toml": case.encode()} | files)).decode(),
        }

    def drawing(self, sent: dict[str, Any]) -> Any:
        return {"name": self.drawings.add(*uploads.received(sent))}

    def outlines(self, sent: dict[str, Any]) -> Any:
        from jointlab.web import outlines

        with self._drawing:
            return {"bodies": outlines.of(self._source(sent))}

    def columns(self, sent: dict[str, Any]) -> Any:
        from jointlab.reading import lab_files, measurements

        with self._drawing, jobs.lab_file(*uploads.received(sent)) as path:
            found = measurements.headers(self._source(sent), lab_files.read_sheets(path, _words(sent, "sheet")))
        return {"columns": [{"header": header, "name": name} for header, name in found]}

    def preview(self, sent: dict[str, Any]) -> Any:
        self.worker.cancel()
        source = self._source(sent)
        with self._drawing:
            analysis = api.analysed(source, source.check(), fe=False)
            return {"page": reports.preview(analysis).decode()} | forms.choices(source, analysis.result)

    def _submitted(self, work: Callable[..., Iterator[jobs.Answer]], *arguments: Any) -> Any:
        self.worker.submit(name := secrets.token_urlsafe(12), work, *arguments)
        return {"job": name}

    def solve(self, sent: dict[str, Any]) -> Any:
        return self._submitted(jobs.solve, self._source(sent))

    def design(self, sent: dict[str, Any]) -> Any:
        return self._submitted(jobs.design, self._source(sent), bool(sent.get("fe")))

    def vary(self, sent: dict[str, Any]) -> Any:
        specs = list(map(str, sent["vary"][:2])) if isinstance(sent.get("vary"), list) else []
        return self._submitted(jobs.vary, self._source(sent), specs, str(sent.get("quantity")), bool(sent.get("fe")))

    def calibrate(self, sent: dict[str, Any]) -> Any:
        columns = sent["columns"] if isinstance(sent.get("columns"), dict) else {}
        options = {key: _words(sent, key) for key in ("by", "sheet", "decimal")} | {
            "fe": bool(sent.get("fe")),
            "identify": (_words(sent, "identify") or "").replace(",", " ").split(),
            "columns": {header: str(name) for header, name in columns.items()},
        }
        return self._submitted(jobs.calibrate, self._source(sent), *uploads.received(sent), options)

    def job(self, sent: dict[str, Any]) -> Any:
        job = self.worker.jobs.get(str(sent.get("job")), worker.Job("cancelled"))
        state = job.state  # read first, since the words and the answer are whole before it changes
        errors = wording.by_key(InputError(job.words)) * (state == "failed")
        return {"state": state, "words": job.words, "errors": errors, "data": job.answer.data}


def _words(sent: dict[str, Any], key: str) -> str | None:
    return str(sent.get(key) or "") or None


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
            return JSONResponse({"errors": wording.by_key(error)})

    return handle


def _static(name: str, kind: str) -> Handler:
    async def handle(request: Request) -> Response:
        return Response((Path(__file__).parent / "static" / name).read_bytes(), media_type=kind)

    return handle


def application(page: Page, port: int) -> Guard:
    async def report(request: Request) -> Response:
        job = page.worker.jobs.get(request.path_params["job"])
        return (
            HTMLResponse(job.answer.report)
            if job and job.answer.report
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
            page.drawings.close()
