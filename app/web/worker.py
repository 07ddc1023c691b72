"""Long work in a process of its own, so that the page stays responsive and a newer request can end an older one."""

import multiprocessing
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import Any

from jointlab.analytic.errors import OUT_OF_MEMORY, InputError, SolveError
from jointlab.web.jobs import Answer

KEPT_JOBS = 4


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A process that starts meanwhile inherits that, and so prints no traceback while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # starting it would lift the block
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(server: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server ends it
    from jointlab import api  # noqa: F401  (loaded while there is nothing else to do)
    from jointlab.fem import progress
    from jointlab.fem.solve import engine  # noqa: F401

    told = 0.0

    def tell(now: progress.Progress) -> None:
        nonlocal told
        if time.monotonic() > told + 0.2:
            told = time.monotonic()
            server.send(("running", progress.in_words(now)))

    with suppress(EOFError, OSError):
        while True:
            work, arguments = server.recv()
            try:
                with progress.listening(tell):
                    for answer in work(*arguments):
                        server.send(("running", answer))
                server.send(("done", ""))
            except (InputError, SolveError) as error:
                server.send(("failed", str(error)))
            except MemoryError:
                server.send(("failed", OUT_OF_MEMORY))


@dataclass
class Job:
    state: str = "running"  # or done, failed or cancelled
    words: str = ""
    answer: Answer = field(default_factory=Answer)


class Worker:
    """One job at a time."""

    def __init__(self) -> None:
        self.jobs: dict[str, Job] = {}
        self._current, self._lock = Job("done"), threading.Lock()
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs,))
        with _deaf_to_ctrl_c():
            self._process.start()
        theirs.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()

    def cancel(self) -> None:
        with self._lock:
            self._clear()

    def _clear(self) -> None:
        if self._current.state == "running" or not self._process.is_alive():
            self._current.state = "cancelled" if self._current.state == "running" else self._current.state
            self.stop()
            self._start()

    def submit(self, name: str, work: Callable[..., Iterator[Answer]], *arguments: Any) -> None:
        with self._lock:
            self._clear()
            self._current = Job()
            self.jobs = dict([*self.jobs.items(), (name, self._current)][-KEPT_JOBS:])
            threading.Thread(target=_follow, args=(self._pipe, self._current, (work, arguments)), daemon=True).start()


def _follow(pipe: Connection, job: Job, request: Any) -> None:
    state, news = "running", ""
    try:
        pipe.send(request)
        while state == "running":
            setattr(job, "answer" if isinstance(news, Answer) else "words", news)
            state, news = pipe.recv()
    except (EOFError, OSError):
        state, news = "failed", "the solver stopped, perhaps for lack of memory; the terminal may say more"
    if job.state == "running":
        job.words, job.state = news, state
