"""Files that the page sends. A request's name for one is only a label: the server chooses where it lies."""

import base64
import io
import itertools
import re
import shutil
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jointlab.analytic.errors import InputError

MAX_BYTES = 5 * 2**20
MOST_KEPT = 24  # drawings
MOST_IN_A_BUNDLE = 13  # a case, and a file for each body
CASE_SUFFIXES = (".toml", ".json")


def received(sent: Mapping[str, Any]) -> tuple[str, bytes]:
    try:
        name, content = str(sent["name"])[:200], base64.b64decode(sent["content"], validate=True)
    except (KeyError, TypeError, ValueError):
        raise InputError("the file did not arrive whole; try again") from None
    return name, _within_the_limit(name, content)


def _within_the_limit(name: str, content: bytes) -> bytes:
    if len(content) > MAX_BYTES:
        raise InputError(f"{name}: larger than the limit of {MAX_BYTES // 2**20} MB")
    return content


def plain_name(name: str) -> str:
    """Its last part, in letters that any file system takes.

    >>> plain_name("../a/bar: 2.dxf")
    'bar_ 2.dxf'
    """
    return re.sub(r"[^\w .+()-]", "_", re.split(r"[/\\]", name)[-1][-60:]).strip(". ") or "drawing"


class Drawings:
    """`paths` has all that a case on the page may name: the served case's own files, and the latest uploads."""

    def __init__(self, served: Mapping[str, Path]) -> None:
        self._served, self._uploaded = dict(served), dict[str, Path]()
        self._folder, self._numbers = tempfile.TemporaryDirectory(prefix="jointlab-"), itertools.count()

    @property
    def paths(self) -> dict[str, Path]:
        return self._served | self._uploaded

    def add(self, name: str, content: bytes) -> str:
        """Returns the name by which a case may call it."""
        name, folder = plain_name(name), Path(self._folder.name) / str(next(self._numbers))
        folder.mkdir()
        (folder / name).write_bytes(content)
        for old in {name, *list(self._uploaded)[: -MOST_KEPT + 1]} & set(self._uploaded):
            shutil.rmtree(self._uploaded.pop(old).parent, ignore_errors=True)
        self._uploaded[name] = folder / name
        return name

    def close(self) -> None:
        self._folder.cleanup()


def bundled(files: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unbundled(name: str, content: bytes) -> dict[str, bytes]:
    """The files of a case that was saved with its drawings, with the case first."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [each for each in archive.infolist() if not each.is_dir() and "__MACOSX" not in each.filename]
            if len(members) > MOST_IN_A_BUNDLE:
                raise InputError(f"{name}: holds more files than the limit of {MOST_IN_A_BUNDLE}")
            files = {plain_name(each.filename): archive.open(each).read(MAX_BYTES + 1) for each in members}
    except InputError:
        raise
    except Exception:  # the library fails in many ways
        raise InputError(f"{name}: damaged or encrypted; unpack it, and drop its files together") from None
    cases = [own for own in files if own.lower().endswith(CASE_SUFFIXES)]
    if len(cases) != 1:
        raise InputError(f"{name}: holds {len(cases)} cases; it needs one, with its drawings")
    return {own: _within_the_limit(own, files[own]) for own in (*cases, *files)}
