import time
from multiprocessing import active_children

import pytest

from headway.bench.parallel import spread


def test_an_interrupt_ends_the_tasks_that_are_under_way():
    results = spread(time.sleep, [0, 3600, 3600, 3600], jobs=2)
    next(results)
    with pytest.raises(KeyboardInterrupt):
        results.throw(KeyboardInterrupt)
    assert active_children() == []
