import time

import pytest

from headway.nodes.clock import Clock, epoch_offset


def test_setting_the_system_clock_does_not_move_ours(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 50.0)
    monkeypatch.setattr(time, "time", lambda: 1_800_000_000.0)
    clock = Clock(epoch_offset())
    monkeypatch.setattr(time, "time", lambda: 1_700_000_000.0)
    monkeypatch.setattr(time, "monotonic", lambda: 50.25)
    assert clock.now() == pytest.approx(1_800_000_000.25, abs=1e-6)
