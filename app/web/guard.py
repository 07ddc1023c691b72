"""What the server refuses before anything else sees it: other hosts, other origins and large requests."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MAX_REQUEST_BYTES = 8 * 2**20  # a lab file at its limit, in base 64
# A report's own script is inline, and plotly compiles its shaders' code.
POLICY = (
    "default-src 'self'; script-src 'self' 'unsafe-inline' 'unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; frame-ancestors 'self'; form-action 'none'; base-uri 'none'"
)


class Guard:
    """A foreign Host is how another site's name, rebound to this machine, would reach us."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app, self.hosts = app, {f"127.0.0.1:{port}", f"localhost:{port}"}

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host, length = headers.get("host", "").lower(), headers.get("content-length", "")
        if host not in self.hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This page serves only the machine that it runs on.", 403)
        if scope["method"] == "POST" and not (length.isdigit() and int(length) <= MAX_REQUEST_BYTES):
            return PlainTextResponse(
                f"A request needs its length, within the limit of {MAX_REQUEST_BYTES // 2**20} MB.", 413
            )
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_policy(message: Message) -> None:
            if message["type"] == "http.response.start":
                policy = {
                    "content-security-policy": POLICY,
                    "x-content-type-options": "nosniff",
                    "cache-control": "no-store",
                }
                MutableHeaders(scope=message).update(policy)
            await send(message)

        if scope["type"] == "http":
            await (self._refusal(scope) or self.app)(scope, receive, send_with_policy)
