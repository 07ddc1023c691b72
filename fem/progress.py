"""Word of how long work is going, for whoever listens. Without a listener it costs nothing."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
# Each piece of work that is under way, outermost first: its name, and the steps done and in all.
Progress = tuple[tuple[str, int, int], ...]
_listener: ContextVar[Callable[[Progress], None] | None] = ContextVar("listener", default=None)
_under_way: ContextVar[Progress] = ContextVar("under_way", default=())


@contextmanager
def listening(listener: Callable[[Progress], None]) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tracked(name: str, items: Iterable[Item], total: int = 0) -> Iterator[Item]:
    """The items, with a report before each. The total is their number, or 0 if that is not known."""
    if not (listener := _listener.get()):
        yield from items
        return
    outer, total = _under_way.get(), total or (len(items) if isinstance(items, Collection) else 0)

    def report(done: int) -> None:
        _under_way.set(now := (*outer, (name, done, total)))
        listener(now)

    try:
        report(0)
        for done, item in enumerate(items):
            report(done)
            yield item
    finally:
        _under_way.set(outer)


def in_words(now: Progress) -> str:
    return ", ".join(f"{name} {done + 1}" + f"/{total}" * bool(total) for name, done, total in now) or "starting"
