"""A sweep and its folder. Each finished case is appended to a journal, from which a rerun resumes."""

import json
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from jointlab import folders
from jointlab.analytic.errors import InputError, SolveError
from jointlab.analytic.inputs import Case, schema
from jointlab.reading.cases import Source, to_number, with_unit
from jointlab.reading.sheets import csv_bytes
from jointlab.studies import batch
from jointlab.studies.batch import Outcome
from jointlab.studies.compare import formulas
from jointlab.studies.result import FORMAT, Result
from jointlab.studies.sweep import Axis, Point, Sweep, design

MANIFEST, JOURNAL = "sweep.json", "cases.jsonl"


def parse_axis(source: Source, spec: str) -> tuple[Axis, bool]:
    """KEY=START:STOP:COUNT or KEY=A,B,C, and whether its numbers came with units."""
    name, _, values = (part.strip() for part in spec.partition("="))
    if not values:
        raise InputError(f"--vary {spec}: write KEY=START:STOP:COUNT or KEY=A,B,C")
    key, is_range = schema.key_named(source.inputs, name), ":" in values
    words = [word.strip() for word in re.split(":" if is_range else ";" if ";" in values else ",", values)]
    try:
        if not schema.takes_one_value(source.inputs, name):
            raise InputError("only single numbers and words can vary")
        if not key.is_number:
            if is_range or (key.choices and not {word.lower() for word in words} <= set(key.choices)):
                raise InputError(f"list its values, as {','.join(key.choices) or 'A,B,C'}")
            return Axis(name, values=tuple(words)), False
        if is_range and (len(words) > 3 or (len(words) == 3 and not re.fullmatch("[1-9][0-9]{0,11}", words[2]))):
            raise InputError("write START:STOP:COUNT, with a whole COUNT of 1 or more")
        numbers, has_unit = zip(*(to_number(key, word) for word in (words[:2] if is_range else words)), strict=True)
        if any(has_unit) and any(number and not stated for number, stated in zip(numbers, has_unit, strict=True)):
            raise InputError("give every value its unit, or none of them; separate decimal commas with ;")
    except InputError as error:
        raise InputError(f"--vary {spec[:80]}: {error}") from None
    if not is_range:
        return Axis(name, key.unit, numbers), any(has_unit)
    count = int(words[2]) if len(words) == 3 else None
    return Axis(name, key.unit, (), (numbers[0], numbers[1]), count, key.type is int), any(has_unit)


def _read_manifest(folder: Path) -> dict[str, Any]:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        if manifest["format"] != FORMAT or not {"request", "points"} <= set(manifest):
            raise ValueError
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{folder}: its {MANIFEST} is missing, damaged or of a later format; use a new folder"
        ) from None
    return manifest


def _read_journal(folder: Path) -> dict[int, Outcome]:
    finished: dict[int, Outcome] = {}
    with suppress(FileNotFoundError), (folder / JOURNAL).open("rb") as journal:
        for line in journal:
            with suppress(ValueError, KeyError, TypeError):  # a line cut short by a kill is run again
                entry = json.loads(line)
                finished[entry["index"]] = entry.get("failure") or Result.from_dict(entry["result"])
    return finished


def load(folder: Path) -> Sweep:
    manifest, finished = _read_manifest(folder), _read_journal(folder)
    axes = tuple(
        Axis(**axis | {"values": tuple(axis["values"]), "span": axis["span"] and tuple(axis["span"])})
        for axis in manifest["request"]["axes"]
    )
    points = tuple(manifest["points"])
    return Sweep(axes, points, tuple(finished.get(index, "not run yet") for index in range(len(points))))


def _claim_folder(folder: Path, request: dict[str, Any], points: list[Point]) -> None:
    """Start a sweep in the folder, or make sure that the one there is the same."""
    request = json.loads(json.dumps(request))
    if not any((folder / name).exists() for name in (MANIFEST, JOURNAL, "sweep.csv")):
        manifest = {"format": FORMAT, "request": request, "points": points}
        folders.write_files(folder, {MANIFEST: json.dumps(manifest).encode()})
        return
    held = _read_manifest(folder)
    with suppress(InputError):  # read as today's case, so that keys added since then make no difference
        held["request"]["case"] = schema.as_inputs(Source(held["request"]["case"]).check())
    if held["request"] != request or held["points"] != points:
        differs = [name for name in request if request[name] != held["request"].get(name)] or ["points"]
        raise InputError(f"--out {folder}: holds a different sweep (its {differs[0]} differ); use a new folder")


def _check_fit(quantity: str, axes: Sequence[Axis], case: Case, fe: bool) -> None:
    names = formulas(case).values
    if quantity not in names:
        raise InputError(f"--fit {quantity}: no such quantity; {schema.suggestion(quantity, names)}")
    if not fe:
        raise InputError("--fit needs FE factors; leave out --no-fe")
    for axis in axes:
        if any(isinstance(value, str) for value in axis.values):
            raise InputError(f"--fit: {axis.key} is not a number; run one sweep for each of its values")


def run(
    source: Source,
    specs: Sequence[str],
    folder: Path,
    *,
    samples: int | None,
    seed: int,
    fe: bool,
    jobs: int | None,
    scheduler: str | None,
    fit: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Sweep:
    parsed = [parse_axis(source, spec) for spec in specs]
    axes = [axis for axis, _ in parsed]
    if not axes or len({axis.key for axis in axes}) < len(axes):
        raise InputError("--vary: give at least one key, and each key once")
    folders.check_writable(folder)
    points, cases, refused = design(axes, samples, seed), {}, {}
    for index, point in enumerate(points):
        stated = {axis.key: with_unit(point[axis.key], axis.unit) for axis, has_unit in parsed if has_unit}
        try:
            cases[index] = source.changed(point | stated).check()
        except InputError as error:
            refused[index] = str(error)
    if not cases:
        raise InputError(refused[0])
    first = next(iter(cases.values()))
    if fit:
        _check_fit(fit, axes, first, fe)
    request = {"case": schema.as_inputs(first), "axes": list(map(asdict, axes)), "samples": samples, "fe": fe}
    _claim_folder(folder, request, points)

    finished = _read_journal(folder)
    # A failure may have been the machine's, so it is tried again.
    waiting = [index for index in cases if not isinstance(finished.get(index), Result)]
    done = len(points) - len(waiting)
    progress(done, len(points))
    with (folder / JOURNAL).open("a+b") as journal:
        if journal.tell():
            journal.seek(-1, os.SEEK_END)
            journal.write(b"" if journal.read(1) == b"\n" else b"\n")

        def record(index: int, outcome: Outcome) -> None:
            entry = {"failure": outcome} if isinstance(outcome, str) else {"result": outcome.to_dict()}
            journal.write(json.dumps({"index": index} | entry).encode() + b"\n")
            journal.flush()
            finished[index] = outcome

        for index in refused.keys() - finished.keys():
            record(index, refused[index])
        for count, (place, outcome) in enumerate(batch.outcomes([cases[i] for i in waiting], fe, jobs, scheduler), 1):
            record(waiting[place], outcome)
            progress(done + count, len(points))
        os.fsync(journal.fileno())

    from jointlab.showing.plots import chart_png

    sweep = Sweep(tuple(axes), tuple(points), tuple(finished[index] for index in range(len(points))))
    pictures = {f"{chart.name}.png": chart_png(chart) for chart in sweep.charts()}
    folders.write_files(folder, {"sweep.csv": csv_bytes(sweep.rows()), **pictures})
    if not sweep.solved:
        raise SolveError(f"every case failed, the first with: {finished[next(iter(cases))]}")
    return sweep
