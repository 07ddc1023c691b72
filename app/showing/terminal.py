"""Printing for people. Results go to standard output; warnings and progress go to standard error."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from jointlab.fem.progress import Progress, in_words, listening
from jointlab.reading.text import printable

if TYPE_CHECKING:
    from jointlab.showing.tables import TextTable

WIDE = 125  # columns, from which meanings stand beside their keys and not beneath the table
PATIENCE = 1.6  # seconds before progress is shown


def show(tables: "Iterable[TextTable]", notes: Iterable[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    from jointlab.showing.tables import ALARMS

    console = Console(width=None if sys.stdout.isatty() else 180, highlight=False, markup=False, emoji=False)
    for table in tables:
        console.print(Text(printable(table.title), "bold"))
        drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        words = [Text(printable(": ".join(filter(None, (term.name, term.meaning)))), "dim") for term in table.terms]
        beside = bool(words) and console.width >= WIDE
        for index, head in enumerate(table.heads):
            numeric = table.is_numeric(index)
            longest = 30 if beside and head == "status" else None
            drawn.add_column(
                head,
                justify="right" if numeric else "left",
                no_wrap=numeric or not index,
                overflow="fold",
                max_width=longest,
            )
        if beside:
            drawn.add_column("meaning")
        for index, row in enumerate(table.rows):
            drawn.add_row(
                *(Text(printable(cell), "red" * (cell in ALARMS)) for cell in row), *words[index : index + beside]
            )
        console.print(drawn if table.rows else "none", "")
        for row, meaning in () if beside else zip(table.rows, words, strict=False):
            console.print(Text(f"  {printable(row[0])} ", "dim"), meaning)
        console.print()
    for note in notes:
        console.print(printable(note), soft_wrap=True)


def say(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


class _Bar:
    """Shows work that has taken a while: as a bar on a terminal, and as a line now and then elsewhere."""

    def __init__(self) -> None:
        self.now: Progress = ()
        self.ended = threading.Event()

    def share(self) -> float:
        share = 0.0
        for _, done, total in reversed(self.now):
            share = (done + share) / (total or done + 2)
        return share

    def run(self) -> None:
        if self.ended.wait(PATIENCE):
            return
        if not sys.stderr.isatty():
            say(f"Working: {in_words(self.now)}")
            while not self.ended.wait(10):
                say(f"Working: {in_words(self.now)}")
            return
        from rich import progress as bars
        from rich.console import Console

        columns = bars.BarColumn(), bars.TimeElapsedColumn(), bars.TextColumn("{task.description}", markup=False)
        with bars.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=1)
            while not self.ended.wait(0.1):
                bar.update(task, completed=self.share(), description=printable(in_words(self.now)))


@contextmanager
def progress() -> Iterator[None]:
    bar = _Bar()
    (showing := threading.Thread(target=bar.run, daemon=True)).start()
    try:
        with listening(lambda now: setattr(bar, "now", now)):
            yield
    finally:
        bar.ended.set()
        showing.join()
