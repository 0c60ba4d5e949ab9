"""A record of the fits and data behind the results of this process, for a study's provenance."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

_thread = threading.local()


@dataclass
class Ledger:
    """Counts of fits (cached ones included) and of degenerate forecasts, and the SHA-256 of each data file read."""

    fits: int = 0
    unconverged: int = 0
    degenerate: Counter[str] = field(default_factory=Counter)
    files: dict[str, str] = field(default_factory=dict)
    _lock: threading.Lock = field(default_factory=threading.Lock, repr=False)

    def __reduce__(self) -> str:
        return "LEDGER"  # a task sent to a worker uses that worker's own

    @property
    def counts(self) -> tuple[int, int, Mapping[str, int]]:
        """The arguments with which ``count`` adds this ledger to another."""
        return self.fits, self.unconverged, self.degenerate

    def count(self, fits: int = 0, unconverged: int = 0, degenerate: Mapping[str, int] | None = None) -> None:
        ledger = getattr(_thread, "ledger", self)
        with ledger._lock:
            ledger.fits += int(fits)
            ledger.unconverged += int(unconverged)
            ledger.degenerate.update(degenerate)

    @contextmanager
    def apart(self) -> Iterator["Ledger"]:
        """Count this thread's fits on their own, so that the count can travel with a task's result."""
        outer, _thread.ledger = getattr(_thread, "ledger", self), Ledger()
        try:
            yield _thread.ledger
        finally:
            _thread.ledger = outer

    def clear(self) -> None:
        self.fits = self.unconverged = 0
        self.degenerate.clear()
        self.files.clear()


LEDGER = Ledger()
