"""Which files in a folder are jointlab's: those whose content is still what it wrote."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

LISTING = ".jointlab-files"
# Version 0.1 kept no digests, so its files are known by how they begin. People edit decks and tables, so those are not.
_OPENINGS = {
    r"(result|calibration|sweep)\.json": rb'\{\s*"format": 1,\s*"(model|request)"',
    r"(report|calibration)\.html": rb"(?s).{0,400} \xc2\xb7 jointlab</title>",
    r"README\.md": rb"# Findings\n\n`jointlab study all` writes",
}


def digest(content: bytes) -> str:
    """Line ends do not count, since git changes them on Windows."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:24]


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes() if path.is_file() else b""
    except OSError:
        return b""


def _text(path: Path) -> bytes:
    """Not for `digest`, which would change a picture's chance line ends a second time."""
    return _content(path).replace(b"\r\n", b"\n")


class Listing:
    """For each command that wrote in a folder, its files and their digests."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._owners: dict[str, dict[str, Any]] = {}
        with suppress(ValueError, TypeError, AttributeError, RecursionError):
            for owner, files in json.loads(_content(folder / LISTING)).items():
                digests = files if isinstance(files, dict) else dict.fromkeys(files)
                self._owners[owner] = {name: mark for name, mark in digests.items() if name == Path(name).name}

    def _is_intact(self, name: str, mark: str | None) -> bool:
        path = self._folder / name
        return digest(_content(path)) == mark if mark else _resembles_a_runs_file(self._folder, name, _text(path))

    def intact(self, owner: str) -> list[str]:
        return [name for name, mark in self._owners.get(owner, {}).items() if self._is_intact(name, mark)]

    def vouches_for(self, name: str, replacement: bytes | None = None) -> bool:
        """A file that is already what would be written loses nothing, whoever wrote it."""
        if replacement is not None and digest(replacement) == digest(_content(self._folder / name)):
            return True
        if marks := [files[name] for files in self._owners.values() if name in files]:
            return any(self._is_intact(name, mark) for mark in marks)
        return _opens_like_ours(name, _text(self._folder / name)) or name in self._unlisted()

    def updated(self, owner: str, files: Mapping[str, bytes]) -> dict[str, dict[str, Any]]:
        others = {
            other: {name: mark for name, mark in listed.items() if name not in files}
            for other, listed in self._owners.items()
        }
        return others | {owner: {name: digest(content) for name, content in files.items()}}

    def _unlisted(self) -> Iterator[str]:
        """The files of a study or a sweep by version 0.1, which listed none."""
        page, headlines = _text(self._folder / "README.md"), self._folder / "headlines.json"
        if "study" not in self._owners and headlines.is_file() and re.match(rb"# .+\n\n\*\*.+\*\*\n\n", page):
            yield from ("README.md", "headlines.json", "factors.json")
            yield from re.findall(r"\]\(([\w.]+)\)", page.decode(errors="replace"))
        heads = _text(self._folder / "sweep.csv").partition(b"\n")[0].decode(errors="replace")
        is_in_its_own_folder = (self._folder / "sweep.json").is_file()
        if "sweep" not in self._owners and is_in_its_own_folder and ",status,reason" in heads:
            yield "sweep.csv"
            yield from (f"{quantity}.png" for quantity in re.findall(r"(\w+)\.formula", heads))


def _opens_like_ours(name: str, content: bytes) -> bool:
    return any(re.fullmatch(names, name) and re.match(opening, content) for names, opening in _OPENINGS.items())


def _resembles_a_runs_file(folder: Path, name: str, content: bytes) -> bool:
    """Version 0.1 listed a run's files by name alone. Its curves must still be those of its result."""
    if not name.endswith(".csv"):
        return _opens_like_ours(name, content) or (name.endswith(".vtu") and b"meshio" in content[:400])
    with suppress(ValueError, TypeError, KeyError, AttributeError):
        curve = json.loads(_content(folder / "result.json"))["curves"][name.removesuffix(".csv")]
        rows = [",".join(f"{value:.12g}" for value in row) for row in zip(*curve.values(), strict=True)]
        return content.decode().splitlines() == [",".join(curve), *rows]
    return False
