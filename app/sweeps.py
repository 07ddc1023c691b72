"""Running a sweep into its folder."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from jointlab import sweep_folder
from jointlab.analytic.errors import InputError, SolveError
from jointlab.analytic.inputs import Case, schema
from jointlab.analytic.inputs.dimensions import with_unit
from jointlab.folders import Folder
from jointlab.reading.axes import parse_axis
from jointlab.reading.cases import Source
from jointlab.showing.csv_files import csv_bytes
from jointlab.studies.compare import formulas
from jointlab.studies.result import Result
from jointlab.studies.sweeps import batch
from jointlab.studies.sweeps.sweep import MAX_CASES, Axis, Point, Sweep, design


def _check_fit(quantity: str, axes: Sequence[Axis], case: Case, fe: bool) -> None:
    names = formulas(case).values
    if quantity not in names:
        raise InputError(f"--fit {quantity}: no such quantity; {schema.suggestion(quantity, names)}")
    if not fe:
        raise InputError("--fit needs FE factors; leave out --no-fe")
    for axis in axes:
        if any(isinstance(value, str) for value in axis.values):
            raise InputError(f"--fit: {axis.key} is not a number; run one sweep for each of its values")


class Plan(NamedTuple):
    """By each point's index: its case and its warnings, or why it is refused."""

    axes: tuple[Axis, ...]
    points: list[Point]
    cases: dict[int, Case]
    refused: dict[int, str]
    warnings: dict[int, list[str]]


def planned(
    source: Source, specs: Sequence[str], samples: int | None = None, seed: int = 0, most: int = MAX_CASES
) -> Plan:
    parsed = [parse_axis(source, spec) for spec in specs]
    axes = [axis for axis, _ in parsed]
    if not axes or len({axis.key for axis in axes}) < len(axes):
        raise InputError("--vary: give at least one setting, and each once")
    points, cases, refused, warnings = design(axes, samples, seed, most), {}, {}, {}
    for index, point in enumerate(points):
        stated = {axis.key: with_unit(point[axis.key], axis.unit) for axis, has_unit in parsed if has_unit}
        try:
            changed = source.changed(point | stated)
            cases[index] = changed.check()
            warnings[index] = changed.warnings(cases[index])
        except InputError as error:
            refused[index] = str(error)
    if not cases:
        raise InputError(refused[0])
    return Plan(tuple(axes), points, cases, refused, warnings)


def run(
    source: Source,
    specs: Sequence[str],
    folder: Folder,
    *,
    samples: int | None,
    seed: int,
    fe: bool,
    jobs: int | None,
    scheduler: str | None,
    fit: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Sweep:
    axes, points, cases, refused, warnings = planned(source, specs, samples, seed)
    first = next(iter(cases.values()))
    if fit:
        _check_fit(fit, axes, first, fe)
    request = {"case": schema.as_inputs(first), "axes": list(map(asdict, axes)), "samples": samples, "fe": fe}
    files = sorted({path for case in cases.values() for path in schema.files_of(case)})
    folder = replace(folder, inputs=(*folder.inputs, *map(Path, files)))
    sweep_folder.claim(folder, request, points, files)

    finished = sweep_folder.read_journal(folder.path)
    # A failure may have been the machine's, so it is tried again.
    waiting = [index for index in cases if not isinstance(finished.get(index), Result)]
    done = len(points) - len(waiting)
    progress(done, len(points))
    with sweep_folder.journal(folder) as record:
        for index in refused.keys() - finished.keys():
            record(index, finished.setdefault(index, refused[index]))
        for count, (place, outcome) in enumerate(batch.outcomes([cases[i] for i in waiting], fe, jobs, scheduler), 1):
            index = waiting[place]
            finished[index] = outcome if isinstance(outcome, str) else outcome.warned(warnings[index])
            record(index, finished[index])
            progress(done + count, len(points))

    from jointlab.showing.plots import chart_files

    sweep = Sweep(tuple(axes), tuple(points), tuple(finished[index] for index in range(len(points))))
    pictures = {name: data for chart in sweep.charts() for name, data in chart_files(chart, "png", "svg").items()}
    if fit:
        with suppress(InputError):  # the caller's own fit will say why there is none
            pictures[f"{fit}.py"] = (sweep.fit(fit).python(f"{fit}_factor") + "\n").encode()
    folder.write({sweep_folder.TABLE: csv_bytes(sweep.rows()), **pictures}, "sweep")
    if not sweep.solved:
        raise SolveError(f"every case failed, the first with: {finished[next(iter(cases))]}")
    return sweep
