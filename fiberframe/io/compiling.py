"""Telling the user why a first run is slow."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event


class _Notice(event.Listener):
    said = False
    """In this process, however many jobs compile in it."""

    def on_start(self, _: event.Event) -> None:
        if not _Notice.said:
            _Notice.said = True
            print("compiling parts of the solver on their first use; later runs reuse them", file=sys.stderr)

    def on_end(self, _: event.Event) -> None:
        """The progress that follows says so."""


@contextmanager
def compile_notice() -> Iterator[None]:
    """Say so on standard error when numba compiles, but not when it loads from its cache."""
    with event.install_listener("numba:compile", _Notice()):
        yield
