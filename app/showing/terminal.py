"""Printing for people. Results go to standard output; warnings and progress go to standard error."""

import shutil
import sys
import textwrap
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import zip_longest
from typing import TYPE_CHECKING, TextIO

from jointlab.fem.progress import Progress, in_words, listening
from jointlab.reading.text import printable

if TYPE_CHECKING:
    from rich.console import Console

    from jointlab.showing.tables import TextTable

WIDE = 125  # columns, from which meanings stand beside their keys and not beneath the table
PATIENCE = 1.6  # seconds before progress is shown


def _width(stream: TextIO) -> int | None:
    """None for a pipe or a file, whose lines stay whole."""
    return shutil.get_terminal_size().columns if stream.isatty() else None


def wrapped(text: str, indent: int = 0, stream: TextIO | None = None) -> str:
    """Each line as a paragraph. Words stay whole, so that a path can be copied."""
    if not (width := _width(stream or sys.stdout)):
        return text
    lines = textwrap.TextWrapper(width, subsequent_indent=" " * indent, break_long_words=False, break_on_hyphens=False)
    return "\n".join(map(lines.fill, text.splitlines()))


def _fitting(table: "TextTable", width: int) -> list[int]:
    """The columns that stand side by side. Words give way before numbers, and the widest first."""
    widths = [max(map(len, column)) + 2 for column in zip(table.heads, *table.rows, strict=True)]
    kept = list(range(len(widths)))
    while len(kept) > 1 and sum(widths[index] for index in kept) > width:
        kept.remove(
            max(kept[1:], key=lambda i: (widths[i] > 16 and not table.is_numeric(i), widths[i] * (widths[i] > 16), i))
        )
    return kept


def _show_table(console: "Console", table: "TextTable") -> None:
    """What does not fit beside a row stands beneath the table."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    from jointlab.showing.tables import ALARMS

    kept = _fitting(table, console.width if _width(sys.stdout) else sys.maxsize)
    meanings = [": ".join(filter(None, (term.name, term.meaning))) for term in table.terms]
    is_beside = bool(meanings) and console.width >= WIDE and len(kept) == len(table.heads)
    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index in kept:
        is_numeric, head = table.is_numeric(index), table.heads[index]
        longest = 30 if is_beside and head == "status" else None
        drawn.add_column(
            head, justify="right" if is_numeric else "left", no_wrap=is_numeric, overflow="fold", max_width=longest
        )
    if is_beside:
        drawn.add_column("meaning", overflow="fold")
    beneath = []
    for row, meaning in zip_longest(table.rows, meanings, fillvalue=""):
        cells = [Text(printable(row[index]), "bold red" * (row[index] in ALARMS)) for index in kept]
        drawn.add_row(*cells, *[Text(printable(str(meaning)), "dim")] * is_beside)
        rest = [
            f"{head}: {row[index]}"
            for index, head in enumerate(table.heads)
            if index not in kept and row[index] not in ("", "converged")
        ]
        if words := "; ".join(filter(None, (str(meaning) * (not is_beside), *rest))):
            beneath.append(f"  {row[0]} – {words}")
    console.print(Text(printable(table.title), "bold"))
    console.print(drawn if table.rows else "none")
    for line in beneath:
        console.print(wrapped(printable(line), 4), style="dim", soft_wrap=True)
    console.print()


def show(tables: "Iterable[TextTable]", notes: Iterable[str] = ()) -> None:
    from rich.console import Console

    console = Console(width=_width(sys.stdout) or 180, highlight=False, markup=False, emoji=False)
    for table in tables:
        _show_table(console, table)
    for note in notes:
        console.print(wrapped(printable(note)), soft_wrap=True)


def say(message: str) -> None:
    print(wrapped(printable(message), 2, sys.stderr), file=sys.stderr, flush=True)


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
