"""Computing chunks on a Dask cluster. Cases and rows travel in messages, so no disk is shared."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from contextlib import suppress
from typing import Any

from optimizer.errors import InputError
from optimizer.pipeline.fingerprint import installation
from optimizer.pipeline.workers import Pool

COUNT_WORKERS_EVERY_S = 2
log = logging.getLogger("optimizer")


class Cluster(Pool):
    """Dask's own futures, because joblib's Dask backend waits forever for a task whose worker died."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("scheduler", 'needs Dask: pip install "drive-optimizer[cluster]"') from None
        self._address, self._killed = address, distributed.KilledWorker
        try:
            self._client = distributed.Client(address, set_as_default=False, direct_to_workers=False)
        except OSError as error:
            raise ConnectionError(f"no Dask scheduler answers at {address} ({error})") from None
        except (ValueError, TypeError) as error:
            raise InputError(
                "scheduler", f"{address!r} is not an address like tcp://host:8786 ({error})"
            ) from None
        self._executor = self._client.get_executor(pure=False)
        self._threads: int | None = None
        self._counted = 0.0

    def slots(self) -> int:
        if self._threads is None or time.monotonic() - self._counted > COUNT_WORKERS_EVERY_S:
            try:
                threads = sum(self._client.nthreads().values())
            except Exception as error:
                raise self._lost() from error
            if not threads and self._threads != 0:
                log.warning("the scheduler at %s has no workers; waiting for one", self._address)
            self._threads, self._counted = threads, time.monotonic()
        return 2 * self._threads

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._client.status != "running":
            raise self._lost()
        # One object, or Dask would search the arguments for tasks of its own.
        return self._executor.submit(_Call(function, arguments))

    def died(self, future: Future[Any]) -> bool:
        if future.cancelled() or isinstance(future.exception(), CancelledError):
            raise self._lost()
        error = future.exception()
        if error is None or isinstance(error, self._killed | InputError):
            return isinstance(error, self._killed)
        raise ChildProcessError(
            f"the cluster at {self._address} cannot do the work ({type(error).__name__}: {error}); "
            "its scheduler and workers need the same drive-optimizer as this machine"
        ) from error

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=5)

    def _lost(self) -> ConnectionError:
        return ConnectionError(f"the connection to the scheduler at {self._address} was lost")


class _Call:
    """A call that runs only where the package and its data are the same as here."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments, self.installation = function, arguments, installation()

    def __repr__(self) -> str:
        return "driveopt"

    def __call__(self) -> Any:
        if installation() != self.installation:
            raise InputError("scheduler", f"a worker has {installation()}, but this is {self.installation}")
        return self.function(*self.arguments)
