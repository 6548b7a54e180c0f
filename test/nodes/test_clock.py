import threading
from types import SimpleNamespace

from headway.nodes.clock import PlayedClock


def test_a_played_clock_does_not_step_back_when_one_reader_overtakes_another(monkeypatch):
    clock, seen, wall = PlayedClock(), [], SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr("headway.nodes.clock.time", wall)
    clock.set(100.0)
    other = threading.Thread(target=lambda: seen.append(clock.now()))

    def overtaken():
        wall.monotonic = lambda: 0.09
        other.start()
        other.join(0.1)
        return 0.01

    wall.monotonic = overtaken
    clock.now()
    other.join()
    clock.set(100.05)
    assert clock.now() >= seen[0] > 100.05
