"""Output folders. Only jointlab's own files are replaced, and a set of files arrives whole or not at all."""

import json
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from jointlab.analytic.errors import InputError
from jointlab.ownership import LISTING, Listing


@dataclass(frozen=True)
class Folder:
    """Where a command writes. `force` lets it replace other people's files, but never its own `inputs`."""

    path: Path
    force: bool = False
    inputs: tuple[Path, ...] = ()

    def __truediv__(self, name: str) -> "Folder":
        return replace(self, path=self.path / name)

    def refusal(self, problem: str) -> InputError:
        return InputError(f"--out {self.path}: {problem}")

    @contextmanager
    def reporting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            what = Path(error.filename2 or error.filename).name if error.filename else "it"
            mend = "close whatever has it open, make room, or choose another folder"
            raise self.refusal(f"{what} cannot be written ({error.strerror or error}); {mend}") from None

    def is_input(self, name: str) -> bool:
        target = self.path / name
        return target.exists() and any(path.exists() and target.samefile(path) for path in self.inputs)

    def check(self, *names: str, contents: Mapping[str, bytes] | None = None) -> None:
        """Refuse a folder in which these files cannot be written. It is not made, so this can precede the work."""
        place = self.path.absolute()
        existing = next(path for path in (place, *place.parents) if os.path.lexists(path))
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise self.refusal(f"{existing} is not a folder that can be written; choose another")
        present, listing = [name for name in names if os.path.lexists(self.path / name)], Listing(self.path)
        for name in present:
            if (self.path / name).is_dir():
                raise self.refusal(f"{name} is a folder; move it, or choose another place")
            if self.is_input(name):
                raise self.refusal(f"{name} is an input of this command, and is never replaced; choose another folder")
        foreign = [name for name in present if not listing.vouches_for(name, (contents or {}).get(name))]
        if foreign and not self.force:
            raise self.refusal(
                f"this would replace {', '.join(foreign)}, which jointlab did not write or which has been edited; "
                "choose another folder, or add --force"
            )

    def write(self, files: Mapping[str, bytes], owner: str) -> None:
        """Write the files of the command `owner`.

        Those that it wrote here before, and has not written now, are removed. A stale stress field would
        otherwise lie beside a new result.
        """
        self.check(*files, contents=files)
        listing = Listing(self.path)
        stale = [name for name in listing.intact(owner) if name not in files and not self.is_input(name)]
        files = {**files, LISTING: json.dumps(listing.updated(owner, files), indent=1).encode() + b"\n"}
        with self.reporting_failure():
            self.path.mkdir(parents=True, exist_ok=True)
            # Not by mkdtemp, whose owner-only access would stay with the files on Windows.
            (aside := self.path / f".writing-{secrets.token_hex(8)}").mkdir()
            try:
                _prepare(aside, self.path, files, stale)
            except BaseException:
                shutil.rmtree(aside, ignore_errors=True)
                raise
            with _uninterrupted():
                self._swap(aside, files, stale)

    def _swap(self, aside: Path, names: Iterable[str], stale: list[str]) -> None:
        changed = []
        try:
            for name in names:
                (aside / "new" / name).replace(self.path / name)
                changed.append(name)
            for name in stale:
                (self.path / name).unlink()
                changed.append(name)
        except BaseException:
            self._restore(aside / "old", changed)
            shutil.rmtree(aside, ignore_errors=True)
            raise
        shutil.rmtree(aside, ignore_errors=True)

    def _restore(self, old: Path, names: list[str]) -> None:
        missed = []
        for name in names:
            try:
                if os.path.lexists(old / name):
                    (old / name).replace(self.path / name)
                else:
                    (self.path / name).unlink()
            except OSError:
                missed.append(name)
        if missed:
            raise self.refusal(f"writing failed, and {', '.join(missed)} could not be put back; copy from {old}")


def _prepare(aside: Path, folder: Path, files: Mapping[str, bytes], stale: list[str]) -> None:
    """Put the new files, and copies of those that they displace, where a rename can reach them."""
    for side in ("new", "old"):
        (aside / side).mkdir()
    for name, content in files.items():
        (aside / "new" / name).write_bytes(content)
    for name in (*files, *stale):
        with suppress(FileNotFoundError):
            shutil.copy2(folder / name, aside / "old" / name, follow_symlinks=False)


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
