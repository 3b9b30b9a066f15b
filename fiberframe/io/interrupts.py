"""Stopping a run between writes, never inside one."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self


class Interrupts:
    """Within it, Ctrl-C and SIGTERM wait until they are `allowed`, and then raise KeyboardInterrupt.

    On leaving, they take their usual effect. A program's own handlers are left alone.
    """

    def __enter__(self) -> Self:
        self._received: int | None = None
        self._open = False
        self._earlier: dict[int, Any] = {}
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._earlier[number] = signal.signal(number, self._receive)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        for number, handler in self._earlier.items():
            signal.signal(number, handler)
        if self._received == signal.SIGTERM or (self._received and kind is not KeyboardInterrupt):
            signal.raise_signal(self._received)

    @contextmanager
    def allowed(self) -> Iterator[None]:
        self._open = True
        try:
            # Also one that was raised before: a compiler's callback may have swallowed it.
            if self._received:
                raise KeyboardInterrupt
            yield
        finally:
            self._open = False

    def _receive(self, number: int, _: object) -> None:
        self._received = number
        if self._open:
            self._open = False
            raise KeyboardInterrupt
