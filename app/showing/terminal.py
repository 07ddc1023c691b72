"""Printing for people. Results go to standard output; warnings and progress go to standard error."""

import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jointlab.showing.tables import TextTable


def harmless(text: str) -> str:
    """With control characters spelt out, so that a user's label cannot command the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]", lambda c: ascii(c[0])[1:-1], text)


def show(tables: "Iterable[TextTable]", notes: Iterable[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console(width=None if sys.stdout.isatty() else 160, highlight=False, markup=False, emoji=False)
    for table in tables:
        console.print(Text(harmless(table.title), "bold"))
        drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index, head in enumerate(table.heads):
            numeric = table.is_numeric(index)
            drawn.add_column(
                head, justify="right" if numeric else "left", no_wrap=numeric or not index, overflow="fold"
            )
        for row in table.rows:
            drawn.add_row(
                *(Text(harmless(cell), "red" if cell in ("FAILED", "FAILS", "unconverged") else "") for cell in row)
            )
        console.print(drawn if table.rows else "none", "")
        console.print()
    for note in notes:
        console.print(harmless(note), soft_wrap=True)


def say(message: str) -> None:
    print(harmless(message), file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Yields a function of (done, total). The bar appears when that is first called."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    bar = Progress("cases", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(), console=Console(stderr=True))

    def update(done: int, total: int) -> None:
        if not bar.tasks:
            bar.start()
            bar.add_task("", total=total, completed=done)
        bar.update(bar.task_ids[0], completed=done)

    try:
        yield update
    finally:
        if bar.tasks:
            bar.stop()
