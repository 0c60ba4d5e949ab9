"""Sending tasks to a dask.distributed cluster, whose workers have the same tailbook."""

import io
import logging
import pickle
import pkgutil
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from tailbook.support.cache import source_digest
from tailbook.support.errors import InputError
from tailbook.support.ledger import LEDGER
from tailbook.support.processor import library_versions

_PATIENCE_SECONDS = 15


@cache
def connect(address: str) -> Any:
    """A client of the scheduler at ``address``, which must have a worker."""
    try:
        import dask
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs dask.distributed: run `make cluster`, or install the extra 'cluster'."
        ) from None
    # A task's data travel inside it, so that the scheduler can run it again when a worker dies.
    dask.config.set({"distributed.admin.large-graph-warning-threshold": "100 GB"})
    logging.getLogger("distributed").setLevel(logging.ERROR)
    try:
        client = Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No dask scheduler answers at {address}. Start one with `dask scheduler`."
        ) from None
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(f"The scheduler has no workers. Start one with `dask worker {address}`.") from None
    return client


def _packed(thing: Any) -> bytes:
    from cloudpickle import Pickler

    class ByName(Pickler):
        def reducer_override(self, value: Any) -> Any:
            # A kernel sent by value would be compiled again; by name, the worker loads its own.
            is_kernel = type(value).__name__ == "CPUDispatcher" and value.__module__.startswith("tailbook.")
            if is_kernel and value.__name__ in vars(sys.modules[value.__module__]):
                return pkgutil.resolve_name, (f"{value.__module__}:{value.__name__}",)
            return super().reducer_override(value)

    payload = io.BytesIO()
    ByName(payload).dump(thing)
    return payload.getvalue()


def _on_worker(task: bytes, function: bytes, digest: str, versions: dict[str, str]) -> bytes:
    if digest != source_digest("."):
        raise InputError("A worker has another version of tailbook. Install the same one on every worker.")
    for name, version in library_versions().items():
        if version != versions[name]:  # the run's record names the client's versions
            raise InputError(
                f"A worker has {name} {version}, and this run {versions[name]}. Install the same on every worker."
            )
    with LEDGER.apart() as made:
        result = pickle.loads(function)(pickle.loads(task))
    return pickle.dumps((result, made.counts))


def remote_results(function: Callable[[Any], Any], tasks: list[Any], address: str) -> Iterator[Any]:
    """The result of each task, in order."""
    client = connect(address)
    shared = client.submit(bytes, _packed(function), pure=False)
    parcels = [_packed(task) for task in tasks]
    futures = client.map(
        _on_worker,
        parcels,
        function=shared,
        digest=source_digest("."),
        versions=library_versions(),
        pure=False,
    )
    futures.reverse()
    while futures:
        result, counts = pickle.loads(futures.pop().result())
        LEDGER.count(*counts)
        yield result
