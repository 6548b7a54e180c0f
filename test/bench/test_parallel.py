import signal
import time
from functools import partial
from multiprocessing import active_children
from operator import methodcaller

import pytest

from headway.bench.parallel import spread
from headway.core.errors import StackError


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_an_interrupt_ends_the_tasks_that_are_under_way():
    results = spread(time.sleep, [0, *[3600] * 20], jobs=2)
    next(results)
    with pytest.raises(KeyboardInterrupt):
        results.throw(KeyboardInterrupt)
    assert active_children() == []


def test_a_worker_cannot_be_interrupted_even_while_it_starts():
    blocked = partial(signal.pthread_sigmask, signal.SIG_BLOCK)
    assert list(spread(blocked, [(), ()], jobs=2)) == [{signal.SIGINT}] * 2
    assert signal.SIGINT not in blocked(())


def test_a_worker_that_is_killed_gets_one_line():
    with pytest.raises(StackError, match="a worker process was killed"):
        list(spread(signal.raise_signal, [signal.SIGKILL] * 2, jobs=2))


def test_a_worker_that_is_killed_while_large_tasks_wait_gets_that_line_too():
    larger_than_a_pipe = bytes(1 << 20)
    tasks = [partial(signal.raise_signal, signal.SIGKILL)] * 2 + [partial(len, larger_than_a_pipe)] * 4
    with pytest.raises(StackError, match="a worker process was killed"):
        list(spread(methodcaller("__call__"), tasks, jobs=2))
