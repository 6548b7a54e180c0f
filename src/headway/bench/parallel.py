"""The same work on one core, on several, or on a dask.distributed cluster."""

import signal
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import nullcontext
from multiprocessing import active_children, get_context
from typing import TypeVar

from headway.core.errors import InputError, StackError
from headway.devices.interrupts import interrupts_deferred

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_CLUSTER_TIMEOUT = 10  # s for a scheduler, and then a worker, to answer; chosen


def spread(
    work: Callable[[Task], Answer], tasks: Sequence[Task], jobs: int, cluster: str | None = None
) -> Iterator[Answer]:
    """Yields `work(task)` for each task, in their order, from `jobs` processes or from a cluster."""
    if cluster:
        yield from _on_cluster(work, tasks, cluster)
    elif jobs == 1:
        yield from map(work, tasks)
    else:
        yield from _on_processes(work, tasks, jobs)


def _on_processes(work: Callable[[Task], Answer], tasks: Sequence[Task], jobs: int) -> Iterator[Answer]:
    """Workers ignore Ctrl-C; the parent takes it and ends them, as a task can last for minutes."""
    others = set(active_children())
    pool = ProcessPoolExecutor(
        jobs,
        mp_context=get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        # `pool.map` cancels its futures on the way out, and Python 3.11 fails on those when a worker ends.
        futures: deque[Future[Answer]] = deque()
        for task in tasks:
            with interrupts_deferred() if len(futures) < jobs else nullcontext():  # these start the workers
                futures.append(pool.submit(work, task))
        while futures:
            yield futures.popleft().result()
    except BrokenProcessPool:
        raise StackError("a worker process was killed; if memory ran out, try fewer --jobs") from None
    except BaseException:
        with interrupts_deferred():
            for worker in set(active_children()) - others:
                worker.terminate()
        raise
    finally:
        _shut_down(pool)


def _shut_down(pool: ProcessPoolExecutor) -> None:
    """Before Python 3.11.5, a pool whose workers are gone waits forever to send them a large task.

    Closing our own reading end of their pipe lets that write fail, which is what later versions do.
    """
    if sys.version_info < (3, 11, 5):
        pool._call_queue._reader.close()  # type: ignore[attr-defined]
    pool.shutdown()


def _on_cluster(work: Callable[[Task], Answer], tasks: Sequence[Task], address: str) -> Iterator[Answer]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--cluster needs dask: run `pip install '.[cluster]'` in the Headway checkout"
        ) from None
    try:
        client = Client(address, timeout=_CLUSTER_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--cluster: no dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CLUSTER_TIMEOUT)
        except TimeoutError:
            raise InputError(f"--cluster: the scheduler at {address} has no workers") from None
        for future in [client.submit(work, task, pure=False) for task in tasks]:
            yield future.result()
