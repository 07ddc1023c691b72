"""A sweep's folder: its request, and a journal of finished cases from which a rerun resumes."""

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from jointlab.analytic.errors import InputError
from jointlab.analytic.inputs import schema
from jointlab.folders import Folder
from jointlab.ownership import digest
from jointlab.reading.cases import Source
from jointlab.studies.result import FORMAT, Result
from jointlab.studies.sweeps.batch import Outcome
from jointlab.studies.sweeps.sweep import Axis, Point, Sweep

MANIFEST, JOURNAL, TABLE = "sweep.json", "cases.jsonl", "sweep.csv"


def _read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] != FORMAT or not {"request", "points"} <= set(manifest):
            raise ValueError
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{folder}: its {MANIFEST} is missing, damaged or of a later format") from None
    return manifest


def read_journal(folder: Path) -> dict[int, Outcome]:
    finished: dict[int, Outcome] = {}
    with suppress(FileNotFoundError), (folder / JOURNAL).open("rb") as journal:
        for line in journal:
            with suppress(ValueError, KeyError, TypeError, RecursionError):  # a line cut short is run again
                entry = json.loads(line)
                finished[entry["index"]] = entry.get("failure") or Result.from_dict(entry["result"])
    return finished


def load(folder: Path) -> Sweep:
    manifest, finished = _read_manifest(folder), read_journal(folder)
    axes = tuple(
        Axis(**axis | {"values": tuple(axis["values"]), "span": axis["span"] and tuple(axis["span"])})
        for axis in manifest["request"]["axes"]
    )
    points = tuple(manifest["points"])
    return Sweep(axes, points, tuple(finished.get(index, "not run yet") for index in range(len(points))))


def _digest_of(path: str) -> str:
    try:
        return digest(Path(path).read_bytes()) if Path(path).is_file() else ""
    except OSError:
        return ""


def _can_resume(folder: Path, manifest: dict[str, Any]) -> bool:
    """Raises an error if the folder holds anything but this sweep."""
    held, request = _read_manifest(folder), manifest["request"]
    with suppress(InputError):  # read as today's case, so that keys added since then make no difference
        held["request"]["case"] = schema.as_inputs(Source(held["request"]["case"]).check(believing=True))
    if held["request"] != request or held["points"] != manifest["points"]:
        differs = [name for name in request if request[name] != held["request"].get(name)] or ["points"]
        raise InputError(f"{folder}: holds a different sweep (its {differs[0]} differ)")
    if manifest["files"] and "files" not in held:
        return False  # version 0.1 kept no digest of the mesh, so its rows cannot be trusted
    for path, mark in manifest["files"].items():
        if held["files"].get(path) not in (mark, ""):
            raise InputError(f"{folder}: {Path(path).name} has changed since this sweep began")
    return held.get("files", {}) == manifest["files"]


def claim(folder: Folder, request: dict[str, Any], points: list[Point], files: list[str]) -> None:
    """Start a sweep in the folder, or make sure that the one there is the same. `files` are its geometry."""
    digests = {path: _digest_of(path) for path in files}
    text = json.dumps({"format": FORMAT, "request": request, "points": points, "files": digests})
    folder.check(TABLE)
    if any((folder.path / name).exists() for name in (MANIFEST, JOURNAL)):
        try:
            if _can_resume(folder.path, json.loads(text)):
                return
        except InputError as error:
            if not folder.force:
                raise InputError(f"--out {error}; use a new folder, or add --force to start again") from None
    Folder(folder.path, True, folder.inputs).write({JOURNAL: b"", MANIFEST: text.encode()}, "sweep request")


@contextmanager
def journal(folder: Folder) -> Iterator[Callable[[int, Outcome], None]]:
    """Yields a function that records a case's outcome on the disk."""

    def record(index: int, outcome: Outcome) -> None:
        entry = {"failure": outcome} if isinstance(outcome, str) else {"result": outcome.to_dict()}
        file.write(json.dumps({"index": index} | entry).encode() + b"\n")
        file.flush()

    try:
        with (folder.path / JOURNAL).open("a+b") as file:
            if file.tell():
                file.seek(-1, os.SEEK_END)
                file.write(b"" if file.read(1) == b"\n" else b"\n")
            yield record
            os.fsync(file.fileno())
    except OSError as error:
        mend = "finished cases are kept, so make room and run the same command again"
        raise folder.refusal(f"{JOURNAL} cannot be written ({error.strerror or error}); {mend}") from None
