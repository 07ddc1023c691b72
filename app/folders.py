"""Writing output so that a failed or interrupted run leaves what was there whole."""

import json
import os
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from jointlab.analytic.errors import InputError

LISTING = ".jointlab-files"


def check_writable(folder: Path) -> None:
    """Refuse a hopeless folder before the work is done, without making it."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"--out {folder}: {existing} is not a folder that can be written; choose another")


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block has ended."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    handlers = {s: signal.signal(s, lambda number, _: held.append(number)) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler or signal.SIG_DFL)
        for waiting in held:
            signal.raise_signal(waiting)


def write_files(folder: Path, files: Mapping[str, bytes], owner: str | None = None) -> None:
    """Write all files aside, then move them into place together.

    Files that the same `owner` wrote here before, and has not written now, are removed. A stale stress
    field would otherwise lie beside a new result.
    """
    listing: dict[str, list[str]] = {}
    with suppress(OSError, ValueError, TypeError):
        listing = dict(json.loads((folder / LISTING).read_bytes()))
    stale = [name for name in listing.get(owner or "", []) if name not in files and name == Path(name).name]
    if owner:
        files = {**files, LISTING: json.dumps(listing | {owner: list(files)}).encode()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if blocked := [name for name in files if (folder / name).is_dir()]:
            raise InputError(f"--out {folder}: {blocked[0]} is a folder; move it, or choose another place")
        with tempfile.TemporaryDirectory(dir=folder, prefix=".writing-") as aside:
            for name, content in files.items():
                (Path(aside) / name).write_bytes(content)
            with _uninterrupted():
                for name in files:
                    (Path(aside) / name).replace(folder / name)
                for name in stale:
                    (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"--out {folder}: cannot be written ({error.strerror}); free it or choose another") from None
